package graded

import "slices"

// Degree is that of a letter, or the sum of those of a monomial's letters.
// A letter has a positive weight, or else a positive charge. No charge is below minus the weight.
type Degree struct{ Weight, Charge int32 }

// Plus returns the degree of the product with a power.
func (d Degree) Plus(of Degree, exp int32) Degree {
	return Degree{d.Weight + exp*of.Weight, d.Charge + exp*of.Charge}
}

// Factor is a power of a letter. A monomial lists its factors by increasing letters.
type Factor struct{ Letter, Exp int32 }

// Numbering ranks monomials among those of their degree, from the last in printing order to the first.
//
// The monomials of a degree come in blocks, one for each first factor, from the last letter to the first and from low
// powers to high. Behind that factor stands any monomial of the remaining degree in later letters, and those have
// the lowest ranks there. So a rank is the start of the block plus the rank of the rest.
//
// Let a have the weight 1, and b the weight 2. The weight 4 has b², a²·b and a⁴, and the weight 2 has b and a².
// The block of a² starts at 1, and b has the rank 0 in its degree, so a²·b has the rank 1.
type Numbering struct {
	letters []letter
	steps   []Suffix
	classes []class
	// places holds 1 + the class of each degree, or 0, by weight and then by charge.
	places  []int32
	highest Degree
	// firstNegative is the first letter with a charge below 0, or −1.
	firstNegative int
	// Powers lists those that can stand in a monomial, letter by letter.
	Powers []Factor
}

// Suffix is the end of a monomial: the class of its degree, and its rank there. The zero value is the monomial 1.
type Suffix struct {
	Rank  uint32
	class int32
}

// letter says where its steps are: for each exponent, one for each class of the rest.
type letter struct{ firstStep, classes int32 }

// class holds the monomials of one degree.
type class struct {
	degree Degree
	size   int
	blocks []block
}

type block struct {
	start       uint32
	power, rest int32
}

// mostMonomials keeps the ranks of a degree within 32 bits, and a set of them small.
const mostMonomials = 1 << 30

// New numbers the monomials of a charge, up to a weight. It returns nil if they are too many.
func New(letters []Degree, highest Degree) *Numbering {
	n := &Numbering{letters: make([]letter, len(letters)), highest: highest}
	n.places = make([]int32, (highest.Weight+1)*n.charges())
	n.classOf(Degree{})
	n.classes[0].size = 1
	lightest := highest.Weight + 1
	n.firstNegative = slices.IndexFunc(letters, func(d Degree) bool { return d.Charge < 0 })
	for i := len(letters) - 1; i >= 0; i-- {
		rests := n.classes[:1] // a heavy letter leaves no room for a later one
		if letters[i].Weight+lightest <= highest.Weight {
			rests = n.classes
		}
		n.addLetter(int32(i), letters[i], rests)
		lightest = min(lightest, letters[i].Weight)
	}
	for _, c := range n.classes {
		if c.degree.Charge == highest.Charge && c.size > mostMonomials {
			return nil
		}
	}
	return n
}

// charges is the number of those that fit some weight.
func (n *Numbering) charges() int32 { return 2*n.highest.Weight + n.highest.Charge + 1 }

// fits reports whether the letters before one could still bring a degree to the charge that is numbered.
func (n *Numbering) fits(d Degree, letter int32) bool {
	room, excess := n.highest.Weight-d.Weight, d.Charge-n.highest.Charge
	if int(letter) <= n.firstNegative || n.firstNegative < 0 {
		return room >= 0 && excess <= 0
	}
	return room >= 0 && excess <= room
}

func (n *Numbering) place(d Degree) *int32 {
	return &n.places[d.Weight*n.charges()+d.Charge+n.highest.Weight]
}

func (n *Numbering) classOf(d Degree) int32 {
	place := n.place(d)
	if *place == 0 {
		n.classes = append(n.classes, class{degree: d})
		*place = int32(len(n.classes))
	}
	return *place - 1
}

// addLetter adds the blocks that start with a letter.
func (n *Numbering) addLetter(index int32, own Degree, rests []class) {
	sizes := make([]int, 0, 8) // of the rests, without this letter
	for _, rest := range rests {
		sizes = append(sizes, rest.size)
	}
	n.letters[index] = letter{firstStep: int32(len(n.steps) - len(rests)), classes: int32(len(rests))}
	for exp := int32(1); ; exp++ {
		first, isUsed := len(n.steps), false
		n.steps = append(n.steps, make([]Suffix, len(rests))...)
		for rest, size := range sizes {
			degree := n.classes[rest].degree.Plus(own, exp)
			if !n.fits(degree, index) {
				continue
			}
			at := n.classOf(degree)
			c := &n.classes[at]
			n.steps[first+rest], isUsed = Suffix{uint32(c.size), at}, true
			c.blocks = append(c.blocks, block{uint32(c.size), int32(len(n.Powers)), int32(rest)})
			c.size = min(c.size+size, 2*mostMonomials)
		}
		if !isUsed {
			n.steps = n.steps[:first]
			return
		}
		n.Powers = append(n.Powers, Factor{index, exp})
	}
}

// Entry is where the numbering keeps what a factor adds to a rank.
type Entry int32

// EntryOf returns that of a factor.
func (n *Numbering) EntryOf(f Factor) Entry {
	l := &n.letters[f.Letter]
	return Entry(l.firstStep + f.Exp*l.classes)
}

// Before returns the suffix with one more factor in front, whose letter must be earlier than all of its own.
func (n *Numbering) Before(rest Suffix, factor Entry) Suffix {
	step := n.steps[int32(factor)+rest.class]
	return Suffix{step.Rank + rest.Rank, step.class}
}

// Rank returns that of a monomial.
func (n *Numbering) Rank(monomial []Factor) uint32 {
	var suffix Suffix
	for i := len(monomial) - 1; i >= 0; i-- {
		suffix = n.Before(suffix, n.EntryOf(monomial[i]))
	}
	return suffix.Rank
}

// Size returns the number of monomials of a degree.
func (n *Numbering) Size(d Degree) int {
	if at := *n.place(d); at > 0 {
		return n.classes[at-1].size
	}
	return 0
}
