package design

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// Target is the run that a scheme is fitted to.
type Target struct {
	System *bracket.System
	Start  numeric.State
	Time   float64
	Steps  int
}

// Fitted is a scheme with its errors on starts near the target's that were not fitted.
type Fitted struct {
	Result
	// IsGeneral says that the order holds on any terms, and not only on those of the system.
	IsGeneral bool
	// Work counts the forces of the run.
	Work int
	// AtStep holds the errors for the steps of the target, and AtHalfStep for twice as many.
	AtStep, AtHalfStep Comparison
}

// Comparison holds errors at equal work. Each is the root mean square over the starts of the
// largest error in the final state, relative to each coordinate's size on the orbit.
type Comparison struct {
	Error float64
	// SameOrder is the best scheme of the catalogue among those of the same order, and AnyOrder among all.
	SameOrder, AnyOrder Rival
}

// Rival is a scheme of the catalogue. Its Name is "" if there is none.
type Rival struct {
	Name  string
	Nest  []string
	Error float64
}

const (
	fitStarts = 16
	fitTimes  = 4
	// fitSpread is how far a start lies from the target's, relative to each coordinate.
	fitSpread = 0.02
)

// Fit returns the symmetric scheme with the Order and Stages of the request that errs least on the target,
// in the better of two nestings. Of the other fields of the request it reads Seed, Starts and Norm.
func Fit(ctx context.Context, r Request, target Target) (_ *Fitted, err error) {
	defer ring.Begin().End(&err)
	switch {
	case r.Template != nil || r.Complex || r.Effective || r.RateOrder > 0 || r.Positive != nil:
		fault.Raisef("a fit takes an order and a number of stages, and has real weights that are all free")
	case target.Steps < fitTimes:
		fault.Raisef("a fit needs at least %d steps", fitTimes)
	case target.Steps > limit.Steps:
		fault.Raisef("a fit takes at most %g steps", limit.Steps)
	}
	trials := trial.New(target.System, flow.State[float64](target.Start), target.Time)
	orbits := target.neighbours(ctx, trials, r.Seed)
	rivals := trials.Catalogue()
	// Up to order 4 a system saves no condition, and for a large one they take too long to find.
	isGeneral := r.Order <= 4 || len(target.Start.X) > 3
	var fittings []*fitting
	for _, nest := range trials.Nestings()[:2] {
		r.Terms, r.System = nest, nil
		if !isGeneral {
			r.System = fault.Must(target.System.Nest(nest...))
		}
		f := newFitting(newJob(ctx, r), trials, target, orbits[:fitStarts])
		f.sample()
		fittings = append(fittings, f)
	}
	// Each rival runs on each orbit with the steps of the target, and with twice as many.
	planned := float64(len(rivals)*fitStarts*(1+2)) * float64(target.Steps)
	for _, f := range fittings {
		planned += f.plannedSteps()
	}
	phase := work.BeginSteps(ctx, "fitting", planned)
	var candidates []candidate
	var reason string
	for _, f := range fittings {
		candidates = append(candidates, f.search(phase)...)
		reason = f.shortage([]*family{f.family}, f.starts)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	for _, c := range candidates {
		if result := c.finish(c.family, c.x); result != nil {
			method := trials.Compose(result.Stages)
			fitted := &Fitted{Result: *result, IsGeneral: isGeneral, Work: method.Work() * target.Steps}
			judged := orbits[fitStarts:]
			fitted.AtStep = compare(ctx, phase, method, rivals, r.Order, judged, target.Time, target.Steps)
			fitted.AtHalfStep = compare(ctx, phase, method, rivals, r.Order, judged, target.Time, 2*target.Steps)
			return fitted, nil
		}
	}
	return nil, fmt.Errorf("%w: %s", ErrNoneFound, reason)
}

// checkpoints returns the numbers of steps after which a fit looks at the error.
func (t Target) checkpoints() (steps []int) {
	for k := range fitTimes {
		steps = append(steps, t.Steps*(k+1)/fitTimes)
	}
	return steps
}

// neighbours returns the true orbits from starts near the target's: one set to fit, and then one to judge the fit.
func (t Target) neighbours(ctx context.Context, trials *trial.System, seed uint64) []*trial.Orbit {
	var times []float64
	for _, steps := range t.checkpoints() {
		times = append(times, t.Time*float64(steps)/float64(t.Steps))
	}
	start := flow.State[float64](t.Start)
	sizes := fault.Must(trial.Follow(ctx, trials, program.Float64{}, start, t.Time)).Sizes
	orbits := make([]*trial.Orbit, 2*fitStarts)
	phase := work.Begin(ctx, "following the true orbits", len(orbits))
	work.Each(ctx, len(orbits), func(_, i int) {
		random, flat, moved := rand.New(rand.NewPCG(seed, uint64(i))), start.Flat(), start.Clone()
		for k, value := range flat[:len(flat)-1] { // s stays as it is
			if !math.IsInf(sizes[k], 0) {
				flat[k] += fitSpread * (2*random.Float64() - 1) * cmp.Or(math.Abs(value), sizes[k]/4)
			}
		}
		moved.Load(flat)
		orbits[i] = fault.Must(trial.Follow(ctx, trials, program.Extended{}, moved, times...))
		phase.Add(1)
	})
	return orbits
}

// compare gives each rival at least the work of the method.
func compare(
	ctx context.Context, phase *work.Phase, method trial.Method, rivals []trial.Entrant, order int,
	orbits []*trial.Orbit, time float64, steps int,
) Comparison {
	errorOf := func(m trial.Method) float64 {
		sum := 0.0
		for _, orbit := range orbits {
			ownSteps := (steps*method.Work() + m.Work() - 1) / m.Work() // rounded up
			sum += math.Pow(orbit.ErrorOf(ctx, m, time, ownSteps), 2)
			phase.Add(steps)
		}
		return math.Sqrt(sum / float64(len(orbits)))
	}
	sizes := make([]float64, len(rivals))
	work.Each(ctx, len(rivals), func(_, i int) { sizes[i] = errorOf(rivals[i].Method) })
	c := Comparison{errorOf(method), Rival{Error: math.Inf(1)}, Rival{Error: math.Inf(1)}}
	for i, e := range rivals {
		if sizes[i] < c.AnyOrder.Error && e.Work() <= steps*method.Work() {
			c.AnyOrder = Rival{e.Name, e.Nest, sizes[i]}
		}
		if sizes[i] < c.SameOrder.Error && e.Order == order {
			c.SameOrder = Rival{e.Name, e.Nest, sizes[i]}
		}
	}
	return c
}
