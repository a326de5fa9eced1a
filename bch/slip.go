package bch

import (
	"context"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/bchcalc/bchcalc/bch/internal/slip"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Slip is a mistake in the weights of a scheme.
type Slip struct {
	// Description names the mistake and what mends it.
	Description string
	// Order is that of the mended scheme, and Catalogue its name there, if it has one.
	Order     int
	Catalogue string
}

// FindSlip looks for one mistake that keeps the scheme from the expected order: a wrong digit or
// sign, swapped arrays, a missing stage, or a list that runs from the centre outwards.
// With 0 for expected, it finds only a mistake that plainly costs order. It returns nil if there is none.
func (a Audit) FindSlip(ctx context.Context, expected int) (_ *Slip, err error) {
	defer ring.Begin().End(&err)
	a = a.prepared()
	stages := words.Stages(a.Stages, a.Terms)
	if stages == nil {
		return nil, nil
	}
	judge := words.NewJudge(ctx, stages, len(a.Terms), min(a.highestDegree(), slip.Highest))
	verdict, found := a.verdict(ctx, judge)
	if found != nil {
		return exported(found), nil
	}
	strict := judge.Strictly()
	mayBeMet := verdict.TooFew && strict.TooFew && expected <= strict.AtMost
	isMet := !verdict.TooFew && 0 < expected && expected <= verdict.Order
	if mayBeMet || isMet || verdict.AtLeast {
		return nil, nil
	}
	order := max(strict.Order, strict.AtMost)
	if !verdict.TooFew {
		order = verdict.Order
	}
	return exported(slip.Find(ctx, stages, a.Terms, order, expected)), nil
}

func exported(found *slip.Slip) *Slip {
	if found == nil {
		return nil
	}
	return &Slip{found.Description, found.Order, catalogueName(found.Stages, found.Order)}
}

// verdict lets weights be rougher than they look, unless one wrong digit is all that makes them so.
func (a Audit) verdict(ctx context.Context, judge *digits.Judge) (digits.Verdict, *slip.Slip) {
	verdict, strict := judge.Order(), judge.Strictly()
	if verdict.Order > strict.Order && !strict.TooFew {
		stages := words.Stages(a.Stages, a.Terms)
		if found := slip.WrongDigit(ctx, stages, a.Terms, strict.Order, verdict.Order); found != nil {
			return strict, found
		}
	}
	return verdict, nil
}

// Catalogue returns the name of the catalogue's scheme of this order that has the same weights, or "".
func (a Audit) Catalogue(order int) (name string, err error) {
	defer ring.Begin().End(&err)
	a = a.prepared()
	return catalogueName(words.Stages(a.Stages, a.Terms), order), nil
}

// haveSameWeight allows for weights that were rounded differently, or computed from rounded ones.
func haveSameWeight(a, b words.Stage) bool {
	const margin, arithmetic = 4, 1e-25
	slack := margin*(rounding.Loosened(a.Uncertainty)+rounding.Loosened(b.Uncertainty)) + arithmetic
	return cmplx.Abs(a.Weight.Sub(b.Weight).Rough()) <= slack
}

func catalogueName(stages []words.Stage, order int) string {
	nesting := words.Nesting(stages)
	if len(nesting) < 2 {
		return ""
	}
	// Other names, so that no scheme turns the nesting round for a term called K.
	letters := make([]string, len(nesting))
	for i := range letters {
		letters[i] = fmt.Sprint("T", i)
	}
	for _, entry := range scheme.Catalogue() {
		if entry.Order != order {
			continue
		}
		known, err := fault.Must(scheme.Parse(entry.Name)).Stages(letters)
		if err != nil || len(known) != len(stages) {
			continue
		}
		if slices.EqualFunc(words.Stages(known, letters), stages, func(a, b words.Stage) bool {
			sameTerm := slices.Index(letters, a.Term) == slices.Index(nesting, b.Term)
			return sameTerm && haveSameWeight(a, b)
		}) {
			return entry.Name
		}
	}
	return ""
}
