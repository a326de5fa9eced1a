package improve

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Options says how far a method is improved. At least one of the two orders must be given.
type Options struct {
	// Order is the one to reach, by corrections and a processor.
	Order int
	// Process asks a processor to remove all that it can of the error below this power of h.
	Process int
	// Small names the terms that are a perturbation. Where a processor cannot remove everything, it leaves the
	// brackets that hold these most often. By default the large term is a Kepler term or the like, or else the drift.
	Small []string
}

// Check returns an error unless the orders are within the limits.
func (o Options) Check() error {
	return fault.Try(func() {
		for _, order := range []int{min(o.Order, o.Process), o.highest() - 1} {
			if order < 0 || order >= limit.ImprovedOrder {
				fault.Raisef("the order to reach must be between 1 and the limit of %d", limit.ImprovedOrder)
			}
		}
	})
}

func (o Options) highest() int { return max(o.Order, o.Process) }

// Scheme improves a scheme on a system. The result holds for that system with any further settings,
// but not in another dimension than the system has.
func Scheme(ctx context.Context, system *bracket.System, s scheme.Scheme, opts Options) (_ *Result, err error) {
	defer ring.Begin().End(&err)
	fault.Check(opts.Check())
	system = splitting.Swept(system, s)
	sp := splitting.Bind(system, s)
	refuseUnfit(sp)
	sp.Stages, _ = weights.Shorten(sp.Stages)
	rescaled := takeRoughWeightsAsTyped(sp)
	terms := newTerms(ctx, system, sp, opts)
	result := newResult(terms, s.String(), choosePlan(terms, sp.Stages, opts), opts)
	result.Rescaled = rescaled
	return result, nil
}

// takeRoughWeightsAsTyped makes short decimals exact, since their rounding could hide a real error. The weights of
// a term whose sum is then not quite one are divided by it, and those terms are returned.
func takeRoughWeightsAsTyped(sp *splitting.Splitting) (rescaled []string) {
	if !slices.ContainsFunc(sp.Stages, func(s scheme.Stage) bool { return s.Uncertainty > rounding.Rough }) {
		return nil
	}
	sums := sp.Sums()
	sp.Stages = slices.Clone(sp.Stages)
	for i, s := range sp.Stages {
		sp.Stages[i].Uncertainty = 0
		if sum := sums[sp.Index(s)]; !commutator.Is(s.Term) && !sum.Equal(ring.Int(1)) {
			sp.Stages[i].Weight = bridge.Expr(weightOf(s).Div(sum))
			rescaled = append(rescaled, s.Term)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(rescaled)))
}

func refuseUnfit(sp *splitting.Splitting) {
	holdsStep := func(p ring.Poly) bool { return p.DependsOn(step) }
	own := len(sp.Terms) - len(commutatorsOf(sp.Stages))
	switch {
	case sp.IsProcessed:
		fault.Raisef("the scheme is improved already; start from the original one")
	case slices.ContainsFunc(slices.Delete(sp.Polys(), own, len(sp.Terms)), holdsStep):
		fault.Raisef("a term or a weight holds h; to improve such a scheme, " +
			"write each correction as a commutator stage, such as [V,[V,K]](-1/72)")
	case !sp.IsConsistent():
		fault.Raisef("the weights of %s do not sum to one, so the scheme solves another equation, "+
			"and no correction in h mends that", sp.Unbalanced()[0].Term)
	}
}

// choosePlan works on two terms where that is as good.
//
// A scheme of sweeps and their adjoints is determined by its weights on two terms, and every identity between such
// schemes carries over to more (McLachlan 1995). On two terms a processor has far fewer conditions, and so fewer stages.
func choosePlan(t *terms, stages []scheme.Stage, opts Options) *plan {
	full := func(opts Options) *plan { return newPlan(t, t.names, stages).run(opts) }
	pair := t.onTwoTerms()
	if pair == nil || pair.order < 2 { // the processor of a single sweep is no product of sweeps
		return full(opts)
	}
	pair.run(opts)
	isAffordable := fitsLimits(len(t.names), opts.highest())
	switch {
	case pair.rest != nil && isAffordable: // on the terms themselves, a correction may have a closed flow
		own, swept := full(opts), pair.onAllTerms(pair.kernel)
		if own.rest == nil || cmp.Or(t.work(own.kernel)-t.work(swept), len(own.kernel)-len(swept)) <= 0 {
			return own
		}
		return pair
	case pair.rest != nil || pair.obstacle == nil:
		return pair
	}
	// The terms themselves may lack what stands in the way of general ones.
	if probe := (Options{Process: pair.reached + 1}); fitsWords(len(t.names), probe.Process) {
		pair.obstacle = full(probe).obstacle
		if (pair.obstacle == nil || !t.isLargeAtAnEnd()) && isAffordable {
			return full(opts)
		}
		pair.namesOwnObstacle = pair.obstacle != nil
	}
	return pair
}

func checkSmall(small, names []string) {
	for _, name := range small {
		if !slices.Contains(names, name) {
			fault.Raisef("the small term %s is not among the terms %s", name, strings.Join(names, ", "))
		}
	}
}
