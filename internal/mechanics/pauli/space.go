package pauli

import (
	"context"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Space holds the states of some blocks of a frame: its first so many qubits vary, and the others have fixed values.
type Space struct {
	*Frame
	Qubits int
	fixed  uint64
}

// Some returns a space of all blocks if they fit into so many qubits. Else it has those that fit, or one, at random.
func (f *Frame) Some(qubits int) Space {
	s := Space{Frame: f, Qubits: max(f.Moved(), min(qubits, f.Qubits()))}
	s.fixed = rand.New(rand.NewPCG(1, 1)).Uint64() >> s.Qubits << s.Qubits
	return s
}

// All returns spaces of so many qubits, or of one block, that together hold each block once.
func (f *Frame) All(qubits int) (spaces []Space) {
	s := f.Some(qubits)
	for number := range uint64(1) << (f.Qubits() - s.Qubits) {
		spaces = append(spaces, Space{f, s.Qubits, number << s.Qubits})
	}
	return spaces
}

// Size is the length of a state.
func (s Space) Size() int { return 1 << s.Qubits }

// RandomState returns a unit vector in a uniformly random direction, the same in every run.
func (s Space) RandomState() []complex128 {
	random := rand.New(rand.NewPCG(1, 1))
	state := make([]complex128, s.Size())
	for i := range state {
		state[i] = complex(random.NormFloat64(), random.NormFloat64())
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(state, 2), state)
	return state
}

// action returns that of factor·iᵖᵒʷᵉʳ·p, for a string in the frame's basis.
func (s Space) action(p String, factor float64, power int) action {
	power += 2 * bits.OnesCount64(p.z&s.fixed)
	return newAction(String{x: p.x, z: p.z % uint64(s.Size())}, factor, power)
}

// Pass is the work of one string on one state. Its unit, an operation, is a product of two complex numbers that
// are in the cache, which takes about 0.2 ns.
func (s Space) Pass() float64 {
	const call, cached, mostSlowdown = 100, 14, 4 // longer states leave one cache after the other
	slowdown := min(mostSlowdown, 1+float64(max(0, s.Qubits-cached))/2)
	return call + slowdown*float64(s.Size())
}

// Operator is a combination of strings on a space.
type Operator struct {
	Space
	actions []action
	// shift is the multiple of the identity, and radius is at least the norm of the rest.
	shift     complex128
	radius    float64
	isComplex bool
}

// Add adds a multiple of a string of the system.
func (o *Operator) Add(p String, value complex128) {
	reduced, isNegative := o.Reduce(p)
	if isNegative {
		value = -value
	}
	o.addReduced(reduced, value)
}

func (o *Operator) addReduced(p String, value complex128) {
	o.isComplex = o.isComplex || imag(value) != 0
	for power, part := range []float64{real(value), imag(value)} {
		if a := o.action(p, part, power); a.flip == 0 && a.signs == 0 {
			o.shift += a.entry(0)
		} else if part != 0 {
			o.actions, o.radius = append(o.actions, a), o.radius+math.Abs(part)
		}
	}
}

// Norm is at least the spectral norm.
func (o *Operator) Norm() float64 { return o.radius + cmplx.Abs(o.shift) }

// Radius is Norm without the multiple of the identity, which changes only a phase.
func (o *Operator) Radius() float64 { return o.radius }

// Apply writes the image of a state.
func (o *Operator) Apply(image, state []complex128) {
	cmplxs.ScaleTo(image, o.shift, state)
	o.addImage(image, 1, state, 1)
}

// addImage turns sum into keep·sum + factor·(o − shift)·state.
func (o *Operator) addImage(sum []complex128, keep float64, state []complex128, factor float64) {
	for _, a := range o.actions {
		a.factor *= factor
		mix(sum, sum, state, keep, a)
		keep = 1
	}
}

// spans cuts a time into parts over which a series of moderate length suffices, and returns the angle of one.
func (o *Operator) spans(time float64) (count, angle float64) {
	longest := 100.0
	if o.isComplex { // the terms may grow, and then cancel
		longest = 1
	}
	count = math.Ceil(o.radius * math.Abs(time) / longest)
	return count, o.radius * time / max(1, count)
}

// chebyshev returns the cₖ of exp(−i·angle·x) = Σ cₖ·Tₖ(x), which are 2(−i)ᵏJₖ(angle), and half of that for k = 0.
func (o *Operator) chebyshev(angle float64) []complex128 {
	const negligible = 1e-18
	growth := 1.0
	if o.isComplex {
		growth = 1 + math.Sqrt2 // of Tₖ on the unit disc
	}
	coefficients, turn := []complex128{complex(math.J0(angle), 0)}, complex(2, 0)
	for k := 1; ; k++ {
		bessel := math.Jn(k, angle)
		turn *= -1i
		coefficients = append(coefficients, turn*complex(bessel, 0))
		if float64(k) > math.Abs(angle) && math.Abs(bessel)*math.Pow(growth, float64(k)) < negligible {
			return coefficients
		}
	}
}

// Operations is the work of Evolve.
func (o *Operator) Operations(time float64) float64 {
	const ofSums = 8 // passes for each term of the series
	count, angle := o.spans(time)
	terms := math.Abs(angle) + 10*math.Cbrt(math.Abs(angle)) + 4
	return count * terms * float64(len(o.actions)+ofSums) * o.Pass()
}

// Evolve applies exp(−i·time·o) to a state in place.
func (o *Operator) Evolve(ctx context.Context, state []complex128, time float64) {
	const mostSpans = 1e6
	count, angle := o.spans(time)
	if !(count < mostSpans) {
		fault.Raisef("the step is too long for these operators")
	}
	coefficients := o.chebyshev(angle)
	before, now := make([]complex128, len(state)), make([]complex128, len(state))
	for range int(count) {
		clear(before)
		copy(now, state)
		cmplxs.Scale(coefficients[0], state)
		factor := 1 / o.radius // T₁ = x·T₀, and then Tₖ₊₁ = 2x·Tₖ − Tₖ₋₁
		for _, c := range coefficients[1:] {
			fault.Check(ctx.Err())
			o.addImage(before, -1, now, factor)
			before, now, factor = now, before, 2/o.radius
			cmplxs.AddScaled(state, c, now)
		}
	}
	cmplxs.Scale(cmplx.Exp(complex(0, -time)*o.shift), state)
}
