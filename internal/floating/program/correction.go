package program

import (
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Correction is a list of long sums that are far smaller than what they are added to, so that
// float64 loses nothing of them. Each monomial is cut in two. Far fewer halves
// than monomials are distinct, so nearly all the work is one loop with no branch.
type Correction struct {
	halves *Program
	sums   [][]summand
}

type summand struct {
	coefficient float64
	left, right int32
}

// CompileCorrection returns the correction with these outputs.
func (b *Builder) CompileCorrection(outputs ...ring.Poly) *Correction {
	c := &Correction{halves: &b.Program}
	for _, p := range outputs {
		c.sums = append(c.sums, b.summands(p))
	}
	return c
}

func (b *Builder) summands(p ring.Poly) (sum []summand) {
	if at, rest, ok := b.kinked(p); ok {
		return append(b.summands(rest), summand{1, at, b.monomial(nil, nil)})
	}
	listing := p.Listing()
	var powers []ring.Power
	for i := range listing.Len() {
		var coef ring.Rat
		coef, powers = listing.Term(i, powers)
		cut := 0 // the left half takes the factors from the first half of the generators
		for cut < len(powers) && 2*int(powers[cut].Rank) < len(listing.Gens) {
			cut++
		}
		value, _ := coef.Big().Float64()
		left, right := b.monomial(listing.Gens, powers[:cut]), b.monomial(listing.Gens, powers[cut:])
		sum = append(sum, summand{value, left, right})
	}
	return sum
}

func (b *Builder) monomial(gens []*ring.Gen, powers []ring.Power) int32 {
	above, below := b.factors(gens, powers)
	if above == none {
		above = b.constant(big.NewRat(1, 1))
	}
	if below == none {
		return above
	}
	return b.emit(Div, above, below)
}

// corrector runs a correction.
type corrector struct {
	*Machine[float64]
	sums    [][]summand
	outputs []float64
}

func newCorrector(c *Correction) *corrector {
	return &corrector{NewMachine(Float64{}, c.halves), c.sums, make([]float64, len(c.sums))}
}

func (c *corrector) run() {
	c.Run()
	values := c.Values
	for i, sum := range c.sums {
		var even, odd float64 // one sum would wait for each addition
		for ; len(sum) >= 2; sum = sum[2:] {
			even += sum[0].coefficient * values[sum[0].left] * values[sum[0].right]
			odd += sum[1].coefficient * values[sum[1].left] * values[sum[1].right]
		}
		for _, s := range sum {
			even += s.coefficient * values[s.left] * values[s.right]
		}
		c.outputs[i] = even + odd
	}
}

// addNoise adds that of each output, times a scale.
func (c *corrector) addNoise(to []float64, scale float64) {
	c.Noise()
	for i, sum := range c.sums {
		for _, s := range sum {
			inherited := c.noise[s.left]*math.Abs(c.Values[s.right]) + c.noise[s.right]*math.Abs(c.Values[s.left])
			to[i] += scale * math.Abs(s.coefficient) * inherited
		}
	}
}

// AsCorrection returns the correction whose outputs are those of a program.
func AsCorrection(p *Program) *Correction {
	c, one := &Correction{halves: new(*p)}, int32(len(p.Code))
	c.halves.Code = append(slices.Clone(p.Code), Instruction{Op: Constant, A: int32(len(p.Constants))})
	c.halves.Constants = append(slices.Clone(p.Constants), big.NewRat(1, 1))
	for _, at := range p.Outputs {
		c.sums = append(c.sums, []summand{{1, at, one}})
	}
	return c
}
