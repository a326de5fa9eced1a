package slip

import (
	"context"
	"math/cmplx"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
)

// Slip is a mistake, and the scheme without it.
type Slip struct {
	Description string
	Order       int
	Stages      []words.Stage
}

// repair is a candidate for the scheme without its slip.
type repair struct {
	description string
	stages      []words.Stage
	isPlain     bool    // a slip of the hand explains it
	units       float64 // the change of a number, in units of its last place
	isSmall     bool    // it changes a weight by under smallChange of it
}

// finder is one search.
type finder struct {
	ctx      context.Context
	stages   []words.Stage
	terms    []string
	nesting  []string // the terms in the order of their first stages
	elements map[string]*words.Element

	order, target int  // of the stages as given, and the least that a repair must reach
	isExpected    bool // the user has named the target
	onlyDigits    bool // see WrongDigit
	best          *Slip
	bestIsPlain   bool
}

// Highest is the degree up to which a repair is audited.
const Highest = 11

const (
	smallChange = 1e-2 // relative to a weight
	wellAbove   = 100  // units of the last place, which rounding cannot explain
)

// Find returns the slip without which the stages, of this order, reach the expected one.
// With no expectation it looks for a slip that plainly costs order. It returns nil if there is none.
func Find(ctx context.Context, stages []words.Stage, terms []string, order, expected int) *Slip {
	return find(&finder{ctx: ctx, stages: stages, terms: terms, order: order}, expected)
}

// WrongDigit is Find for weights that have the expected order to fewer digits than they
// show. It returns a slip only if one digit, well above the last, is the reason.
func WrongDigit(ctx context.Context, stages []words.Stage, terms []string, order, expected int) *Slip {
	return find(&finder{ctx: ctx, stages: stages, terms: terms, order: order, onlyDigits: true}, expected)
}

func find(f *finder, expected int) *Slip {
	stages, terms, order := f.stages, f.terms, f.order
	// One slip leaves no high order standing.
	const mostStages, mostTerms, highestLeft = 300, 4, 4
	if len(stages) > mostStages || len(terms) > mostTerms || order > highestLeft || expected >= Highest {
		return nil
	}
	f.elements, f.nesting = map[string]*words.Element{}, words.Nesting(stages)
	// Unasked, a repair must gain two orders, as symmetry alone may give one.
	f.target, f.isExpected = max(order+2, 3), expected > order
	if f.isExpected {
		f.target = expected
	}
	for _, s := range stages {
		f.elements[s.Term] = s.Element
	}
	if len(f.nesting) < 2 {
		return nil
	}
	for _, v := range f.views() {
		f.wrongNumbers(v)
		if f.onlyDigits {
			continue
		}
		f.wrongDirection(v)
		switch v.noun {
		case stageNoun:
			f.swappedArrays(v)
		case strangNoun:
			const description = "these are the weights of a sweep and its adjoint in turn, not of Strang steps"
			f.rearranged(description, f.sweeps(v.weights))
			f.missingStep(v)
		}
		f.exchangedWeights(v)
	}
	if !f.onlyDigits {
		f.missingStage(f.stageView())
	}
	return f.best
}

// quickDegree is the highest degree that is cheap enough to test for every candidate.
func (f *finder) quickDegree() int { return min(f.target, 5) }

// isPromising is a quick test of the lowest degrees, with room for a number that is not yet polished.
func (f *finder) isPromising(stages []words.Stage) bool {
	fault.Check(f.ctx.Err())
	const unpolished, margin = 1e-22, 30
	room := unpolished
	for _, s := range stages {
		room += margin * s.Uncertainty
	}
	through := f.quickDegree()
	product := words.NewProduct(stages, through)
	for degree := 1; degree <= through; degree++ {
		for _, word := range words.Lyndon(len(f.terms), degree) {
			if cmplx.Abs(product.Residual(word)) > room {
				return false
			}
		}
	}
	return true
}

// consider keeps the repair with the highest order and, among those, the first that is plain.
func (f *finder) consider(r repair) {
	if f.onlyDigits && (!r.isPlain || r.units < wellAbove) {
		return
	}
	judge := words.NewJudge(f.ctx, r.stages, len(f.terms), Highest)
	order := judge.Order().Order
	if f.onlyDigits {
		order = judge.Strictly().Order
	}
	// One free number can meet one condition in any scheme, so that alone shows no slip.
	isEvident := f.isExpected || r.isPlain || r.isSmall || order > f.target
	if order < f.target || !isEvident {
		return
	}
	if f.best == nil || order > f.best.Order || order == f.best.Order && r.isPlain && !f.bestIsPlain {
		f.best, f.bestIsPlain = &Slip{r.description, order, r.stages}, r.isPlain
	}
}
