package collision

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// Watch follows the drifts of a run. A scan finds the least distance between the bodies, and
// no other is needed until a body has moved by nearly half of that.
type Watch struct {
	sweep
	// Step is the number of the step that is being taken.
	Step int
	// These say whether the energy may be infinite where two bodies meet, and where one meets the origin.
	hasPairs, hasCentre bool
	singular            map[pair]bool
	// No bodies can meet while each coordinate stays within leeway of its value in scanned.
	scanned []float64
	leeway  float64
	// sharpest is the pass with the least miss for its travel, and sharpestStep is 0 if there has been none.
	sharpest     pass
	sharpestStep int
	// onTheWay, during the scan of a flow that may be curved, returns its positions after a part of the time.
	onTheWay func() []float64
}

// NewWatch returns the watch of a space with so many particles. Without particles it is that
// of one body, or nil if that can hit nothing. A space without momenta has no watch either.
func NewWatch(space flow.Space, particles int, energy func(z *state) float64) *Watch {
	if len(space.Momenta) == 0 {
		return nil
	}
	count := max(1, particles)
	w := newWatch(&Bodies{Count: count, Width: int(space.Dim) / count, Energy: energy}, len(space.Positions))
	if particles == 0 && !w.IsNeeded() {
		return nil
	}
	return w
}

// newWatch is for a system with so many positions, which include a lifted time.
func newWatch(b *Bodies, positions int) *Watch {
	z := &state{X: make([]float64, positions), P: make([]float64, positions)}
	for i := range z.X {
		z.X[i] = generic(i)
	}
	return &Watch{
		sweep:     newSweep(b),
		hasPairs:  b.Count > 1 && !b.isFiniteAt(z, generic),
		hasCentre: !b.isFiniteAt(z, func(int) float64 { return 0 }),
		singular:  map[pair]bool{},
		scanned:   make([]float64, b.size()),
	}
}

// IsNeeded reports whether any collision is possible.
func (w *Watch) IsNeeded() bool { return w.hasPairs || w.hasCentre }

// Guard returns a drift that fails if it carries bodies onto or through each other.
func (w *Watch) Guard(drift flow.Flow[float64]) flow.Flow[float64] {
	from := make([]float64, w.size())
	return func(z *state, tau float64) (float64, error) {
		copy(from, z.X)
		sigma, err := drift(z, tau)
		if err != nil || w.isWithinLeeway(z.X) {
			return sigma, err
		}
		return sigma, w.scan(from, z)
	}
}

// GuardCurved is Guard for a flow that need not be straight. It fails only for a pair whose own path is.
func (w *Watch) GuardCurved(curved flow.Flow[float64]) flow.Flow[float64] {
	const somePart = 0.381966 // no simple fraction, so it is not half a turn if the whole is some turns and a half
	var from state
	var duration float64
	onTheWay := func() []float64 {
		z := from.Clone()
		if _, err := curved(&z, somePart*duration); err != nil {
			return from.X
		}
		return z.X
	}
	return func(z *state, tau float64) (float64, error) {
		from.X, from.P, from.S, duration = append(from.X[:0], z.X...), append(from.P[:0], z.P...), z.S, tau
		sigma, err := curved(z, tau)
		if err != nil || w.isWithinLeeway(z.X) {
			return sigma, err
		}
		w.onTheWay = onTheWay
		err = w.scan(from.X, z)
		w.onTheWay = nil
		return sigma, err
	}
}

// isStraight reports whether a pair that hits on the straight way from some positions also hits
// on that from a point of its true path, either to its start or to its end.
func (w *Watch) isStraight(from, to []float64, p pair) bool {
	between := w.onTheWay()
	return w.isHit(w.pass(from, between, p)) || w.isHit(w.pass(between, to, p))
}

func (w *Watch) isWithinLeeway(x []float64) bool {
	x, leeway2 := x[:len(w.scanned)], w.leeway*w.leeway
	for i, scanned := range w.scanned {
		if moved := x[i] - scanned; moved*moved >= leeway2 {
			return false
		}
	}
	return true
}

// Check returns an error if z has bodies at one place where their potential is infinite.
func (w *Watch) Check(z *state) error {
	if !w.IsNeeded() || slices.ContainsFunc(z.X, func(v float64) bool { return !program.IsFinite(v) }) {
		return nil
	}
	return w.scan(z.X, z)
}

// scan looks for a collision on the straight way from some positions to z, and renews the leeway.
func (w *Watch) scan(from []float64, z *state) (err error) {
	// Two bodies that each move by this part of their distance stay too far apart for a hit.
	const safePart = 0.4
	w.cast(from, z.X)
	least := math.Inf(1)
	if w.hasPairs {
		_, least = w.pairs(from, z.X, func(p pair) bool {
			err = w.judge(from, z, w.pass(from, z.X, p))
			return err == nil
		})
	}
	for i := 0; w.hasCentre && i < w.Count && err == nil; i++ {
		shade := &w.shadows[i]
		if math.Abs(shade.middle) > shade.radius+least || shade.low > least || shade.high < -least {
			continue
		}
		p := w.pass(from, z.X, pair{shade.body, origin})
		err = w.judge(from, z, p)
		// A sun that rests at a harmless origin must not use up the leeway.
		if p.miss < least && w.matters(from, z, p) {
			least = p.miss
		}
	}
	copy(w.scanned, z.X)
	w.leeway = safePart * least / math.Sqrt(float64(w.Width))
	if err != nil {
		w.leeway = 0
	}
	return err
}

// judge returns the error of a pass that is a collision, and keeps the sharpest of the others.
func (w *Watch) judge(from []float64, z *state, p pass) error {
	isHit, isSharpest := w.isHit(p), w.onTheWay == nil && w.isSharpest(p)
	switch {
	case !isHit && !isSharpest, !w.matters(from, z, p):
		return nil
	case !isHit:
		w.sharpest, w.sharpestStep = p, w.Step
		return nil
	case w.onTheWay != nil && !w.isStraight(from, z.X, p.pair):
		return nil
	case p.travel == 0:
		return fmt.Errorf("%s collide: they are at one place, where the potential is infinite", w.describe(p.pair))
	}
	return fmt.Errorf("%s collide: they meet where the potential is infinite", w.describe(p.pair))
}

func (w *Watch) isSharpest(p pass) bool {
	// Once a step has leapt over the whole encounter of a pair, their later passes are only its effects.
	const leapMiss = 0.25
	switch last := w.sharpest; {
	case w.sharpestStep == 0:
		return p.miss < sharpMiss*p.travel
	case p.pair == last.pair && last.miss < leapMiss*last.travel:
		return false
	default:
		return p.miss*last.travel < last.miss*p.travel
	}
}

// matters reports whether the potential is infinite where the pair of a pass meets.
func (w *Watch) matters(from []float64, z *state, p pass) bool {
	const answersPerBody = 64 // keeps the memory proportional to the number of bodies
	if answer, isKnown := w.singular[p.pair]; isKnown {
		return answer
	}
	if len(w.singular) > answersPerBody*w.Count {
		clear(w.singular)
	}
	probe := w.atRest(z)
	positions := probe.X[:w.size()]
	floats.Scale(p.when, positions)
	floats.AddScaled(positions, 1-p.when, from[:w.size()])
	w.singular[p.pair] = w.isSingular(probe, p.pair)
	return w.singular[p.pair]
}
