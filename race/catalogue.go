package race

import (
	"context"
	"math"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Listed is a scheme of the catalogue with its cost and its merits.
type Listed struct {
	scheme.Entry
	StageCount int
	// Efficiency is NaN where the norm does not exist for the order.
	Efficiency float64
	// LimitPerForce is NaN for weights that are complex, or for other terms than the oscillator's.
	LimitPerForce float64
}

// Catalogue rates each named scheme, with its efficiency in this norm.
func Catalogue(ctx context.Context, norm design.Norm) (list []Listed, err error) {
	defer ring.Begin().End(&err)
	orNaN := func(value float64, err error) float64 {
		fault.Check(ctx.Err())
		if err != nil {
			return math.NaN()
		}
		return value
	}
	for _, entry := range scheme.Catalogue() {
		terms := entry.Terms
		if terms == nil {
			terms = []string{"A", "B"}
		}
		s := fault.Must(scheme.Parse(entry.Name))
		stages := fault.Must(s.Stages(terms))
		list = append(list, Listed{
			Entry:         entry,
			StageCount:    design.StageCount(stages),
			Efficiency:    orNaN(design.Efficiency(work.Quiet(ctx), stages, entry.Order, norm, nil)),
			LimitPerForce: orNaN(LimitPerForce(work.Quiet(ctx), s)),
		})
	}
	return list, nil
}
