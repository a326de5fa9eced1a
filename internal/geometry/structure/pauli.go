package structure

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// The axes of the Pauli matrices. With 0 for the identity, the axis of a product is the exclusive or.
const (
	AxisX = 1 + iota
	AxisY
	AxisZ
)

// Letter is a Pauli matrix on one site.
type Letter struct{ Site, Axis int }

// Symbol returns the generator of the letter. It is a position, which makes strings sort by site.
func (l Letter) Symbol() *ring.Gen { return ring.Symbol("x" + strconv.Itoa(3*l.Site+l.Axis)) }

func (l Letter) String() string { return "IXYZ"[l.Axis:l.Axis+1] + strconv.Itoa(l.Site) }

// LetterNamed is the reverse of Symbol.
func LetterNamed(name string) (l Letter, ok bool) {
	vector, index, ok := syntax.Component(name)
	return Letter{(index - 1) / 3, (index-1)%3 + 1}, ok && vector == "x"
}

// Pauli holds sums of Pauli strings on some sites, with {a,b} = −i[a,b].
//
// A string is a monomial of the ring, so that the engine's series and symbolic couplings need nothing of their own.
// Package pauli has a second form, for numbers. Converting each monomial to that one gains nothing on few qubits,
// and makes the Image of Adjoint slower on many. BenchmarkBracket there measures it, and a test holds the two
// products equal.
type Pauli struct {
	Sites   []int // in order
	Width   int   // of the register, which may have more qubits than the strings act on
	letters map[ring.ID]Letter
	ids     map[int][4]ring.ID // by site and axis
	pin     *ring.Pin
}

// NewPauli takes the sites in any order, with repeats.
func NewPauli(sites []int) *Pauli {
	p := &Pauli{
		Sites:   slices.Compact(slices.Sorted(slices.Values(sites))),
		letters: map[ring.ID]Letter{},
		ids:     map[int][4]ring.ID{},
	}
	var held []ring.Poly
	for _, site := range p.Sites {
		var ids [4]ring.ID
		for axis := AxisX; axis <= AxisZ; axis++ {
			g := Letter{site, axis}.Symbol()
			ids[axis], p.letters[g.ID] = g.ID, Letter{site, axis}
			held = append(held, g.Poly())
		}
		p.ids[site], p.Width = ids, site+1
	}
	p.pin = ring.NewPin(held...)
	return p
}

func (p *Pauli) Qubits() []int                                      { return p.Sites }
func (*Pauli) Coordinates() []*ring.Gen                             { return nil }
func (p *Pauli) Label(part ring.Mono, _ func(string) string) string { return p.Spell(part) }

func (*Pauli) Description() Description {
	return Description{
		Kind: PauliKind, Title: "effective Hamiltonian", Symbol: "H̃", LaTeX: `\tilde H`,
		Convention: "operators: a step is exp(−ihH̃), and {A,B} = −i[A,B]",
	}
}

func (p *Pauli) Hold() { p.pin.Hold() }

// Letters appends those of a monomial, in no particular order.
func (p *Pauli) Letters(letters []Letter, m ring.Mono) []Letter {
	for i := range m.Len() {
		if l, ok := p.letters[m.At(i).ID]; ok {
			letters = append(letters, l)
		}
	}
	return letters
}

func (p *Pauli) isLetter(g *ring.Gen) bool {
	_, ok := p.letters[g.ID]
	return ok
}

// Scalar returns a monomial without its letters.
func (p *Pauli) Scalar(m ring.Mono) ring.Mono {
	var text []byte
	for i := range m.Len() {
		if _, ok := p.letters[m.At(i).ID]; !ok {
			text = ring.AppendFactor(text, m.At(i))
		}
	}
	return ring.Mono(text)
}

func axisAt(letters []Letter, site int) int {
	for _, l := range letters {
		if l.Site == site {
			return l.Axis
		}
	}
	return 0
}

func shareSite(left, right []Letter) bool {
	return slices.ContainsFunc(left, func(l Letter) bool { return axisAt(right, l.Site) != 0 })
}

// phase returns the power of i in the product of two strings.
func phase(left, right []Letter) (power int) {
	for _, l := range left {
		switch axis := axisAt(right, l.Site); axis {
		case 0, l.Axis:
		case l.Axis%3 + 1: // XY = iZ, and so on round
			power++
		default:
			power += 3
		}
	}
	return power % 4
}

// shift returns what multiplies the monomial of the right string to give that of the product.
func (p *Pauli) shift(left, right []Letter) ring.Mono {
	factors := make([]ring.Factor, 0, 8)
	for _, l := range left {
		ids, old := p.ids[l.Site], axisAt(right, l.Site)
		if old != 0 {
			factors = append(factors, ring.Factor{ID: ids[old], Exp: -1})
		}
		if axis := old ^ l.Axis; axis != 0 {
			factors = append(factors, ring.Factor{ID: ids[axis], Exp: 1})
		}
	}
	slices.SortFunc(factors, func(a, b ring.Factor) int { return cmp.Compare(a.ID, b.ID) })
	text := make([]byte, 0, 8*ring.FactorBytes)
	for _, f := range factors {
		text = ring.AppendFactor(text, f)
	}
	return ring.Mono(text)
}

// Monomial returns the string of some matrices, each on a site of its own.
func (p *Pauli) Monomial(letters []Letter) ring.Poly {
	return ring.Term{Mono: p.shift(letters, nil), Coef: ring.Integer(1)}.Poly()
}

// Product returns the product of two operators, which need not be Hermitian.
func (p *Pauli) Product(a, b ring.Poly) ring.Poly {
	var sum ring.Builder
	for _, s := range a.Terms() {
		left := p.Letters(nil, s.Mono)
		scalar := p.Scalar(s.Mono)
		for _, t := range b.Terms() {
			right := p.Letters(nil, t.Mono)
			product := ring.Term{Mono: t.Mono.Times(p.shift(left, right)).Times(scalar), Coef: s.Coef.Mul(t.Coef)}
			sum.Add(product.Poly().Mul(ring.Imaginary().Pow(phase(left, right))))
		}
	}
	return sum.Poly()
}

// Adjoint looks only at the strings of the term that share a site with the monomial, so its
// cost does not grow with the number of qubits. Two strings commute, or −i[s,t] = −2i·st.
func (p *Pauli) Adjoint(term ring.Poly) Operator {
	type summand struct {
		letters []Letter
		scalar  ring.Mono
		twice   ring.Rat
	}
	bySite := map[int][]*summand{}
	for _, t := range term.Terms() {
		s := &summand{letters: p.Letters(nil, t.Mono), scalar: p.Scalar(t.Mono), twice: t.Coef.Add(t.Coef)}
		for _, l := range s.letters {
			bySite[l.Site] = append(bySite[l.Site], s)
		}
	}
	image := func(m ring.Mono, emit func(ring.Mono, ring.Rat)) {
		letters := p.Letters(make([]Letter, 0, 16), m)
		for i, l := range letters {
			for _, s := range bySite[l.Site] {
				power := phase(s.letters, letters)
				// A string that shares several sites with the monomial counts at the first.
				if power%2 == 0 || shareSite(letters[:i], s.letters) {
					continue
				}
				c := s.twice
				if power == 3 {
					c = c.Neg()
				}
				emit(p.shift(s.letters, letters).Times(s.scalar), c)
			}
		}
	}
	return Operator{Image: image, Source: term}
}

func (p *Pauli) Bracket(a, b ring.Poly) ring.Poly {
	var sum ring.Builder
	image := p.Adjoint(a).Image
	for _, t := range b.Terms() {
		image(t.Mono, func(shift ring.Mono, c ring.Rat) { sum.AddTerm(t.Mono.Times(shift), t.Coef.Mul(c)) })
	}
	return sum.Poly()
}

func (*Pauli) State() (positions, momenta []*ring.Gen) { return nil, nil }

func (*Pauli) Velocity(ring.Poly) func(*ring.Gen) ring.Poly {
	return func(*ring.Gen) ring.Poly { return ring.Poly{} }
}

func (p *Pauli) Parts(element ring.Poly) (parts []Part) {
	byString := element.Collect(p.isLetter)
	labels := make([]ring.Term, 0, len(byString))
	for m := range byString {
		labels = append(labels, ring.Term{Mono: m, Coef: ring.Integer(1)})
	}
	for _, t := range ring.FromTerms(labels).Sorted() {
		parts = append(parts, Part{t.Mono, byString[t.Mono]})
	}
	return parts
}

// Spell writes a string by site, as in "X0 Y1". The identity is "".
func (p *Pauli) Spell(label ring.Mono) string {
	letters := p.Letters(make([]Letter, 0, 16), label)
	slices.SortFunc(letters, func(a, b Letter) int { return a.Site - b.Site })
	var text strings.Builder
	for i, l := range letters {
		if i > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(l.String())
	}
	return text.String()
}

func (*Pauli) Definition() []ring.Poly { return nil }
