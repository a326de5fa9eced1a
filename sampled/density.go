package sampled

import (
	"errors"
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/primitive"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// density finds the stationary ρ = exp(−U) of a chain, where U is a series in ε.
//
// The mean of Lφ vanishes for each φ. By parts it is the integral of ρ·J·∇φ, so the current ρ·J has no divergence.
// The first power of L is b·∇ + a:∇∇. Its current vanishes for U₀, and in each later power it adds a·∇Uₙ to a
// current that the lower powers have fixed.
type density struct {
	*chain
	start     int // the first power of ε in L
	diffusion matrix.Matrix
	inverse   matrix.Matrix
	pull      ring.Vector // ∇U₀
	exponent  update.Powers
	generated update.Powers // L, from its first power on
}

// errNoDiffusion is raised for a chain whose noise does not move all its positions at the rate of the drift.
var errNoDiffusion = errors.New("the noise does not reach each position at the rate of its drift, " +
	"so the sampled potential is not known; " + noiseScale)

var errNoPotential = errors.New("no potential is found in closed form whose gradient is the drift over the variance " +
	"of the noise; in several dimensions, write an unknown force as −∇f(x)")

const noiseScale = "a rule's noise scales as √h, as in sqrt(2*h*T)*xi"

// newDensity solves the first power.
func newDensity(c *chain) *density {
	const latestStart = 6
	d, leading := &density{chain: c}, ring.Poly{}
	for d.start = 1; d.start <= latestStart; d.start++ {
		if leading = c.generator(d.start + 1)[d.start]; !zero.Proved(leading) {
			break
		}
	}
	size := len(c.positions)
	coefficients := derivativesOfTest(leading)
	d.diffusion = matrix.New(size, size, func(i, j int) ring.Poly {
		orders := make([]int, size)
		orders[i]++
		orders[j]++
		if i == j {
			return coefficients[c.testJet(orders)]
		}
		return coefficients[c.testJet(orders)].Over(2)
	})
	if d.inverse = inverseOf(d.diffusion); d.inverse == nil {
		fault.Raise(errNoDiffusion)
	}
	// With no pull yet, the current is that of the density 1.
	d.pull = make(ring.Vector, size)
	d.pull = d.against(d.current(leading))
	potential, isGradient := primitive.Of(d.pull, c.positions)
	if !isGradient || slices.ContainsFunc(d.current(leading), func(p ring.Poly) bool { return !zero.Proved(p) }) {
		fault.Raise(errNoPotential)
	}
	d.exponent = update.Powers{d.tidied(potential)}
	return d
}

// against returns the gradient whose diffusion cancels a current.
func (d *density) against(current ring.Vector) ring.Vector {
	gradient := ring.Vector(d.inverse.Apply(current)).Map(ring.Poly.Neg)
	if d.diffusionVaries() { // it mostly divides the current
		gradient = gradient.Map(reduced)
	}
	return gradient.Map(d.tidied)
}

func (d *density) diffusionVaries() bool {
	return slices.ContainsFunc(ring.AllGens(slices.Concat(d.diffusion...)...), d.holdsPosition)
}

func inverseOf(m matrix.Matrix) matrix.Matrix {
	isDiagonal := m.IsTriangular() // it is symmetric
	if !isDiagonal {
		return m.Inverse()
	}
	inverse := matrix.Zero(len(m))
	for i := range m {
		if zero.Proved(m[i][i]) {
			return nil
		}
		tops, bottom := matrix.Cleared(m[i][i])
		inverse[i][i] = bottom.Div(tops[0])
	}
	return inverse
}

func (c *chain) tidied(p ring.Poly) ring.Poly { return tidy(p, c.holdsPosition) }

func (c *chain) testJet(orders []int) *ring.Gen {
	return ring.Jet(testName, list.Map(c.positions, (*ring.Gen).Poly), orders)
}

// derivativesOfTest returns the coefficient of each derivative of φ.
func derivativesOfTest(p ring.Poly) map[*ring.Gen]ring.Poly {
	coefficients := map[*ring.Gen]ring.Poly{}
	for m, coefficient := range p.Collect(isTest) {
		coefficients[m.At(0).ID.Gen()] = coefficient
	}
	return coefficients
}

// weighted returns the derivative of p·exp(−U₀) by position i, over exp(−U₀).
func (d *density) weighted(p ring.Poly, i int) ring.Poly {
	return p.Diff(d.positions[i]).Sub(p.Mul(d.pull[i]))
}

// current integrates by parts until only first derivatives of φ are left, and returns their coefficients.
// Each direction of a mixed derivative gets its share, so that the current prefers none.
func (d *density) current(p ring.Poly) ring.Vector {
	coefficients, current, highest := derivativesOfTest(p), make(ring.Vector, len(d.positions)), 0
	for jet := range coefficients {
		highest = max(highest, jet.Order())
	}
	for order := highest; order >= 1; order-- {
		for _, jet := range slices.Collect(maps.Keys(coefficients)) {
			fault.Check(d.ctx.Err())
			for i, count := range jet.Orders {
				if count == 0 || jet.Order() != order {
					continue
				} else if order == 1 {
					current[i] = coefficients[jet]
					continue
				}
				orders := slices.Clone(jet.Orders)
				orders[i]--
				share := d.weighted(coefficients[jet], i).Scale(ring.Fraction(int64(count), int64(order)))
				coefficients[d.testJet(orders)] = coefficients[d.testJet(orders)].Sub(share)
			}
		}
	}
	return current
}

// solve returns U through h^order. By default it looks for the first correction in two rounds, since that is at
// the first power of L again, or at twice that.
func (d *density) solve(order int) solution {
	if order != untilFirstCorrection {
		return d.through(order * d.perStep)
	}
	first := d.through(d.start)
	if first.stop != "" || first.firstCorrection() > 0 {
		return first.cutAfterCorrection()
	}
	return d.through(2 * d.start).cutAfterCorrection()
}

func (s solution) cutAfterCorrection() solution {
	if k := s.firstCorrection(); k > 0 {
		s.powers, s.stop, s.slope = s.powers[:k+1], "", nil
	}
	return s
}

// through returns U through a power of ε. The twins of the chain are solved beside it.
func (d *density) through(last int) (s solution) {
	all := []*density{d}
	for _, twin := range d.twins {
		_ = fault.Try(func() { all = append(all, newDensity(twin)) }) // one that has no density can tell nothing
	}
	all = slices.DeleteFunc(all, func(twin *density) bool { return twin.start != d.start })
	d.exponent = d.exponent[:1]
	for n := 1; n <= last && s.stop == ""; n++ {
		currents := list.Map(all, func(own *density) ring.Vector { return own.knownCurrent(last) })
		s.edges = max(s.edges, mostEdges(d.generated[n]))
		if len(all) > 1 && isRounding(all, currents) {
			for i := range currents {
				currents[i] = make(ring.Vector, len(d.positions))
			}
		}
		correction, stop := d.correction(currents[0])
		if n%d.perStep != 0 && (stop != "" || !correction.IsZero()) {
			stop = HalfPower
		} else if stop != "" && len(d.positions) == 1 && !isPeriodic(d.exponent[0], d.positions[0]) {
			// On a circle a current could flow, which would change the slope.
			s.slope = new(d.against(currents[0])[0])
		}
		if s.stop = stop; stop == "" {
			d.exponent = append(d.exponent, correction)
		}
		for i, twin := range all[1:] {
			own, twinStop := twin.correction(currents[i+1])
			if twin.exponent = append(twin.exponent, own); twinStop != "" {
				all = all[:1]
			}
		}
	}
	for n := 0; n < len(d.exponent); n += d.perStep {
		s.powers = append(s.powers, d.exponent[n])
	}
	return s
}

// knownCurrent returns what the powers of U so far give to the current in the next power of ε.
// The generator grows as it is needed, and never past the last power, since most series stop early.
func (d *density) knownCurrent(last int) ring.Vector {
	power := len(d.exponent)
	if power >= len(d.generated) {
		d.generated = d.generator(d.start + 1 + min(last, power+d.start-1))[d.start:]
	}
	var known ring.Builder
	for k, g := range exponential(d.exponent, power+1) {
		known.Add(d.generated[power-k].Mul(g))
	}
	return d.current(d.tidied(known.Poly())).Map(d.tidied)
}

// exponential returns exp(U₀ − U), by g′ = −U′·g.
func exponential(exponent update.Powers, length int) update.Powers {
	g := update.Constant(ring.Int(1), length)
	for n := 1; n < length; n++ {
		for k := 1; k <= n && k < len(exponent); k++ {
			g[n] = g[n].Sub(exponent[k].Mul(g[n-k]).Scale(ring.Fraction(int64(k), int64(n))))
		}
	}
	return g
}

// correction returns the Uₙ for which a·∇Uₙ cancels the divergence of a current.
func (d *density) correction(current ring.Vector) (ring.Poly, Reason) {
	if d.isGeneral(current) {
		if quotient, divides := d.divide(d.divergence(current).Neg()); divides {
			return d.tidied(quotient), ""
		}
		return ring.Poly{}, NotLocal
	}
	if zero.Proved(d.divergence(current)) && len(current) > 1 {
		return ring.Poly{}, ""
	}
	potential, found := primitive.Of(d.against(current), d.positions)
	if !found {
		potential, found = d.polynomial(current)
	}
	if !found {
		return ring.Poly{}, NotFound
	}
	potential, isPeriodic := d.periodicPart(potential)
	if !isPeriodic {
		return ring.Poly{}, Current
	}
	return d.tidied(potential), ""
}

func (d *density) divergence(current ring.Vector) ring.Poly {
	var sum ring.Builder
	for i, component := range current {
		sum.Add(d.weighted(component, i))
	}
	return sum.Poly()
}
