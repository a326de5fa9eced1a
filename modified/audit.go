package modified

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// TermsAudit is the audit of a scheme on the terms of a system.
type TermsAudit struct {
	// General audits the same step on general terms. Each correction in h is there the commutator that it equals.
	General  bch.Audit
	Accuracy bch.Accuracy
	// Order is that on the terms, or a lower bound if AtLeast. It may be higher if TooFewDigits.
	Order                 int
	AtLeast, TooFewDigits bool
	Symmetric             bool

	system *bracket.System
	stages []scheme.Stage
}

// mostAudited is the number of terms beyond which sweeps are audited on a few of them. That gives the same order,
// and on all the strings of a molecule the words would not fit into memory.
const mostAudited = 100

// Audit finds the order of a scheme on a system, which may be above that on general terms.
// The tolerance is that of bch.Audit, and may be nil.
func Audit(
	ctx context.Context, system *bracket.System, s scheme.Scheme, tolerance *float64,
) (_ *TermsAudit, err error) {
	defer ring.Begin().End(&err)
	ctx = work.WithMemo(ctx)
	sp := splitting.Bind(system, s).WriteOut()
	stages, terms, isGraded := sp.Graded()
	if len(terms) > mostAudited {
		stages, terms, isGraded = sp.ForOrder()
	}
	a := &TermsAudit{
		General:   bch.Audit{Stages: stages, Terms: terms, Tolerance: tolerance},
		Symmetric: sp.IsSymmetric(bch.Symmetric),
		system:    system,
		stages:    sp.Stages,
	}
	a.Accuracy = fault.Must(a.General.Order(ctx))
	if !sp.IsConsistent() || a.Accuracy.Order == 0 && !sp.HoldsStep() {
		return a, nil
	}
	series := fault.Must(Leading(ctx, system, weights.ShortScheme(s, sp.Stages)))
	first, found := series.FirstCorrection()
	if !found {
		first = series.Order() + 1
	}
	a.Order, a.AtLeast, a.TooFewDigits = max(first, a.Accuracy.Order), !found, series.TooFewDigits()
	if !isGraded { // the general audit has taken the correctors for terms of their own
		a.Accuracy = bch.Accuracy{Order: a.Order, AtLeast: !found, Norm: math.NaN()}
	}
	return a, nil
}

// FindSlip looks for the mistake that only some terms show: a Nyström scheme with its kicks and
// drifts the wrong way round. It returns nil if exchanging them does not give the expected order.
func (a *TermsAudit) FindSlip(ctx context.Context, expected int) (_ *bch.Slip, err error) {
	defer ring.Begin().End(&err)
	terms, exchanged := a.General.Terms, slices.Clone(a.stages)
	for i, s := range exchanged {
		if len(terms) != 2 || !slices.Contains(terms, s.Term) {
			return nil, nil
		}
		exchanged[i].Term = terms[1-slices.Index(terms, s.Term)]
	}
	order, _ := fault.Must(Leading(ctx, a.system, fault.Must(scheme.New(exchanged)))).FirstCorrection()
	if order < expected {
		return nil, nil
	}
	description := fmt.Sprintf("the arrays of %s and %s are swapped: each belongs to the other term",
		terms[0], terms[1])
	return &bch.Slip{Description: description, Order: order}, nil
}
