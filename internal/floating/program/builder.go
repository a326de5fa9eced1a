package program

import (
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Builder compiles polynomials. Equal instructions are made once, and as factors
// come in a fixed order, monomials share their common starts.
type Builder struct {
	Program
	// Define, if set, may give a generator a value.
	Define func(*ring.Gen) (ring.Poly, bool)
	// Compute, if set, may compile a generator itself.
	Compute func(*ring.Gen) (Node, bool)
	// AllowCalls admits opaque functions.
	AllowCalls bool

	// Rename, if set, gives the user's name of a symbol, for messages.
	Rename func(string) string

	negated   map[Node]Node // one more than the node of which this is the negative
	cutOff    []bool        // for the first instructions; see isCutOff
	known     map[Instruction]int32
	constants map[string]int32
	gens      map[*ring.Gen]int32
}

// NewBuilder starts a program with these symbols as inputs.
func NewBuilder(inputs []*ring.Gen) *Builder {
	b := &Builder{
		negated:   map[Node]Node{},
		known:     map[Instruction]int32{},
		constants: map[string]int32{},
		gens:      map[*ring.Gen]int32{},
	}
	for i, g := range inputs {
		b.gens[g] = b.emit(Input, int32(i), 0)
	}
	return b
}

// Bind makes a symbol stand for a value, which is then computed as it is written.
func (b *Builder) Bind(symbol *ring.Gen, value ring.Poly) { b.gens[symbol] = b.poly(value) }

// Compile returns the program with these outputs.
func (b *Builder) Compile(outputs ...ring.Poly) *Program {
	for _, p := range outputs {
		b.Outputs = append(b.Outputs, b.poly(p))
	}
	return &b.Program
}

// Finish returns the program with these outputs, without the instructions that none needs.
func (b *Builder) Finish(outputs ...Node) *Program {
	outputs = slices.Clone(outputs)
	for i, at := range outputs {
		if at == Zero {
			outputs[i] = b.number(0)
		}
	}
	whole := Program{Code: b.Code, Calls: b.Calls, Sums: b.Sums, Outputs: outputs}
	needed := whole.Needed(func(int) bool { return true })
	p, places := &Program{Constants: b.Constants}, make([]Node, len(b.Code))
	for at, in := range b.Code {
		switch {
		case in.Op == hold:
			places[at] = places[in.A]
			continue
		case !needed[at] && in.Op != Input:
			continue
		case in.Op == Call:
			call := OpaqueCall{Jet: b.Calls[in.A].Jet}
			for _, arg := range b.Calls[in.A].Args {
				call.Args = append(call.Args, places[arg])
			}
			in.A = int32(len(p.Calls))
			p.Calls = append(p.Calls, call)
		case in.Op == Loop:
			p.Sums = append(p.Sums, b.Sums[in.A].needed(needed))
			in.A = int32(len(p.Sums) - 1)
		default:
			in = in.moved(places)
		}
		places[at] = Node(len(p.Code))
		p.Code = append(p.Code, in)
	}
	for i, sum := range p.Sums {
		p.Sums[i] = sum.moved(places)
	}
	for _, at := range outputs {
		p.Outputs = append(p.Outputs, places[at])
	}
	return p
}

func (b *Builder) emit(op Op, x, y int32) int32 {
	in := b.gated(Instruction{op, x, y})
	at, ok := b.known[in]
	if !ok {
		at = int32(len(b.Code))
		b.known[in] = at
		b.Code = append(b.Code, in)
	}
	return at
}

func (b *Builder) constant(value *big.Rat) int32 {
	key := string(fault.Must(value.GobEncode())) // faster than decimal digits
	if _, ok := b.constants[key]; !ok {
		b.constants[key] = int32(len(b.Constants))
		b.Constants = append(b.Constants, value)
	}
	return b.emit(Constant, b.constants[key], 0)
}

// none stands for an empty product or sum.
const none = -1

func (b *Builder) times(x, y int32) int32 {
	if x == none {
		return y
	}
	return b.emit(Mul, x, y)
}

// factors returns the product of the positive powers, and of the inverses of the negative ones.
func (b *Builder) factors(gens []*ring.Gen, powers []ring.Power) (above, below int32) {
	above, below = none, none
	if !b.AllowCalls { // exported formulas keep the form that is printed
		above, powers = b.inverseRoots(gens, powers)
	}
	for _, pw := range powers {
		if base := b.gen(gens[pw.Rank]); pw.Exp > 0 {
			above = b.times(above, b.power(base, pw.Exp))
		} else {
			below = b.times(below, b.power(base, -pw.Exp))
		}
	}
	return above, below
}

// inverseRoots compiles √u/uⁿ, which is how the ring holds 1/r, as a power of 1/√u, and returns the other
// factors. A force then takes one division where it would take four.
func (b *Builder) inverseRoots(gens []*ring.Gen, powers []ring.Power) (product int32, rest []ring.Power) {
	for i, pw := range powers {
		root := gens[pw.Rank]
		if root.Kind != ring.KindRoot || root.Index != 2 || pw.Exp != 1 {
			continue
		}
		j := slices.IndexFunc(powers, func(other ring.Power) bool {
			g := gens[other.Rank]
			isWhole := g.Kind == ring.KindRoot && g.Index == 1 && g.Args[0].Equal(root.Args[0])
			return other.Exp < 0 && (isWhole || g == root.Args[0].Gen())
		})
		if j >= 0 {
			isTaken := func(p ring.Power) bool { return p == powers[i] || p == powers[j] }
			product, rest = b.inverseRoots(gens, slices.DeleteFunc(slices.Clone(powers), isTaken))
			exp := -2*powers[j].Exp - 1 // √u/uⁿ = (1/√u)^(2n−1)
			return b.times(product, b.power(b.inverse(b.gen(root)), exp)), rest
		}
	}
	return none, powers
}

func (b *Builder) poly(p ring.Poly) int32 {
	// The columns of a loop hold thousands of these two kinds, which need no listing.
	if symbol := p.Symbol(); symbol != nil {
		return b.gen(symbol)
	}
	if c, isRational := p.Rational(); isRational {
		return b.constant(c.Big())
	}
	if !b.AllowCalls { // exported code keeps the form that is printed
		if at, rest, ok := b.kinked(p); ok {
			if rest.IsZero() {
				return at
			}
			return b.emit(Add, at, b.poly(rest))
		}
	}
	return b.asPrinted(p)
}

// asPrinted compiles the terms in the order in which they print, each as ±(factors·coefficient)/divisors.
func (b *Builder) asPrinted(p ring.Poly) int32 {
	sum := int32(none)
	listing := p.Listing()
	var powers []ring.Power
	for i := range listing.Len() {
		var coef ring.Rat
		coef, powers = listing.Term(i, powers)
		above, below := b.factors(listing.Gens, powers)
		join := Add
		if coef.Sign() < 0 && sum != none {
			join, coef = Sub, coef.Neg()
		}
		if !coef.Is(1) || above == none {
			above = b.times(above, b.constant(coef.Big()))
		}
		if below != none {
			above = b.emit(Div, above, below)
		}
		if sum != none {
			above = b.emit(join, sum, above)
		}
		sum = above
	}
	if sum == none {
		return b.constant(new(big.Rat))
	}
	return sum
}

func (b *Builder) power(base, exp int32) int32 {
	if exp == 1 {
		return base
	}
	if exp%2 == 1 {
		return b.emit(Mul, b.power(base, exp-1), base)
	}
	half := b.power(base, exp/2)
	return b.emit(Mul, half, half)
}

func (b *Builder) gen(g *ring.Gen) int32 {
	at, ok := b.gens[g]
	if !ok {
		at = b.newGen(g)
		b.gens[g] = at
	}
	return at
}

func (b *Builder) newGen(g *ring.Gen) int32 {
	if b.Compute != nil {
		if at, ok := b.Compute(g); ok {
			if at == Zero {
				return b.number(0)
			}
			return at
		}
	}
	if b.Define != nil {
		if value, ok := b.Define(g); ok {
			return b.poly(value)
		}
	}
	switch {
	case g.Kind == ring.KindRoot && g.Index == 1, g.IsGroup():
		return b.poly(g.Args[0])
	case g.Kind == ring.KindLoop && b.AllowCalls:
		return b.poly(ring.WrittenOut(g.Poly()))
	case g.Kind == ring.KindLoop:
		return b.ofLoop(g.Loop)
	case g.Poly().IsNumber():
		value, ok := zero.Approximate(g.Poly())
		if !ok {
			fault.Raisef("%s is not a finite real number", render.String(g.Poly()))
		}
		// The approximation is absolute, so a tiny number is computed like any other value.
		const tiny = 1e-100
		if size, _ := value.Float64(); math.Abs(size) > tiny {
			return b.constant(value)
		}
	}
	switch {
	case g.Kind == ring.KindRoot:
		return b.emit(Root, b.poly(g.Args[0]), int32(g.Index))
	case g.Kind == ring.KindFunction:
		return b.emit(Function, b.poly(g.Args[0]), int32(elementary.Index(g.Name)))
	case g.Kind == ring.KindJet && b.AllowCalls:
		call := OpaqueCall{Jet: g}
		for _, arg := range g.Args {
			call.Args = append(call.Args, b.poly(arg))
		}
		b.Calls = append(b.Calls, call)
		return b.emit(Call, int32(len(b.Calls)-1), 0)
	}
	if g.Kind == ring.KindJet {
		g = ring.Jet(g.Name, g.Args, nil)
	}
	name := render.Printer{Rename: b.Rename}.String(g.Poly())
	fault.Raisef("%s has no value; set it, as in %[1]s=…", name)
	return 0
}
