package optimize

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

//go:generate go run ../../tools/tune tuned.go

// Tune searches the hyperparameters that the method leaves open, and returns all of them.
//
// Random candidates, and then variations of the best, are screened on a quarter of the
// iterations. The strongest are ranked again on the whole budget, each by the worst of its
// step and those a tenth above and below, so that no lucky run wins. The search is seeded.
func (m *Method) Tune(ctx context.Context, p Problem, iterations int) (_ map[string]float64, err error) {
	defer ring.Begin().End(&err)
	checkRun(p, iterations)
	p.Name = "" // the search must not start from its own earlier result
	t := &tuner{ctx: ctx, method: m, problem: p, scales: measure(p), random: rand.New(rand.NewPCG(2026, 1))}
	isSettled := func(p parameter) bool { return m.isGiven(p.name) || p.low == p.high }
	t.open = slices.DeleteFunc(m.parameters(t.scales), isSettled)
	const perParameter, rounds, parents, finalists = 50, 4, 8, 16
	const margin = 0.1       // of the step
	const firstSpread = 0.12 // of a parameter's range; later rounds narrow it
	count := perParameter * len(t.open)
	pool := []candidate{{values: m.values(p, t.scales)}}
	for range count {
		pool = append(pool, t.vary(pool[0], 0))
	}
	screening := max(1, iterations/4)
	if m.family().keepsAdapting() {
		screening = max(1, iterations)
	}
	finalSteps := []float64{1, 1 - margin, 1 + margin}
	screened, finalRuns := len(pool)+rounds*(count/2), finalists*len(finalSteps)
	planned := float64(screened)*float64(screening) + float64(finalRuns)*float64(iterations)
	t.phase = work.BeginSteps(ctx, "tuning "+m.Name, planned)
	t.score(pool, screening, 1+margin)
	for round := range rounds {
		slices.SortStableFunc(pool, compare)
		fresh := make([]candidate, count/2)
		for i := range fresh {
			fresh[i] = t.vary(pool[i%parents], firstSpread/float64(round+1))
		}
		t.score(fresh, screening, 1+margin)
		pool = append(pool, fresh...)
	}
	slices.SortStableFunc(pool, compare)
	// The best few are near copies of each other, so ranks further down are tried too.
	var final []candidate
	for i := 0; i < finalists && i+i*i/3 < len(pool); i++ {
		final = append(final, pool[i+i*i/3])
	}
	t.score(final, iterations, finalSteps...)
	return slices.MinFunc(final, compare).values, nil
}

type tuner struct {
	ctx     context.Context
	method  *Method
	problem Problem
	scales  scales
	open    []parameter
	random  *rand.Rand
	phase   *work.Phase
}

type candidate struct {
	values  map[string]float64
	f       float64 // at the end
	reached int     // the iteration from which it stayed converged, or MaxInt
}

// compare ranks by the final f or, where those agree to round-off, by who converged first.
func compare(a, b candidate) int {
	same := math.Abs(a.f-b.f) <= 1e-9*min(math.Abs(a.f), math.Abs(b.f))+1e-18
	if same && a.reached != b.reached {
		return cmp.Compare(a.reached, b.reached)
	}
	return cmp.Compare(a.f, b.f)
}

// vary draws each open parameter on a logarithmic scale: from its whole range or, with
// a spread, near the parent's. Values have three digits, so that they can be typed.
func (t *tuner) vary(parent candidate, spread float64) candidate {
	values := maps.Clone(parent.values)
	for _, p := range t.open {
		v := p.low * math.Pow(p.high/p.low, t.random.Float64())
		if spread > 0 {
			v = values[p.name] * math.Pow(p.high/p.low, spread*t.random.NormFloat64())
			v = max(v, p.low)
			v = min(v, p.high)
		}
		values[p.name], _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	}
	if product, ok := t.method.Parameters["beta_tau"]; ok {
		values["gamma"] = product / values["step"]
	}
	return candidate{values: values}
}

func (t *tuner) converged(it Iterate) bool {
	if t.problem.Minimiser != nil {
		return it.F < 1e-25
	}
	return floats.Norm(it.Gradient, 2) < 1e-11
}

// score gives each candidate its worst outcome with its step times each factor.
func (t *tuner) score(candidates []candidate, iterations int, factors ...float64) {
	settle := 200 // iterations for which a run must stay converged
	if t.method.family().keepsAdapting() {
		settle = math.MaxInt / 2
	}
	work.Each(t.ctx, len(candidates), func(_, i int) {
		for k, factor := range factors {
			values := maps.Clone(candidates[i].values)
			values["step"] *= factor
			outcome := candidate{values: candidates[i].values, reached: math.MaxInt}
			trial := Method{Name: t.method.Name, Parameters: values, Scheme: t.method.Scheme, Damping: t.method.Damping}
			r := trial.start(t.ctx, t.problem, t.scales)
			r.phase = t.phase
			result, err := r.iterate(iterations, func(it Iterate) bool {
				outcome.reached = min(outcome.reached, it.Iteration)
				if !t.converged(it) {
					outcome.reached = math.MaxInt
				}
				return it.Iteration-settle < outcome.reached
			})
			outcome.f = result.F
			if err != nil {
				outcome.f, outcome.reached = math.Inf(1), math.MaxInt
			}
			if k == 0 || compare(outcome, candidates[i]) > 0 {
				candidates[i] = outcome
			}
		}
	})
}
