package modified

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"sync"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified/internal/engine"
)

// Series is a modified Hamiltonian through some power of the step h.
type Series struct {
	listed
	splitting *splitting.Splitting
	pin       *ring.Pin // of the splitting
	// Each coefficient becomes an expression when it is first asked for.
	hamiltonian, rate []func() algebra.Expr
	leading           int  // the first power above 0 with a real term, or 0
	doubtful          bool // the digits of the weights cannot tell whether that term is real
}

// listed holds, for reports, the function that prepares H̃ and its rate for printing without making expressions.
// It is nil unless the series has stayed in its residues.
type listed = sealed.Box[func(context.Context, render.Printer) (hamiltonian, rate []*render.Terms)]

// Derive returns the modified Hamiltonian of a scheme on a system, through h^order.
// Weights that do not sum to one are taken as given.
func Derive(ctx context.Context, system *bracket.System, s scheme.Scheme, order int) (_ *Series, err error) {
	defer ring.Begin().End(&err)
	if order < 0 || order > limit.Order {
		fault.Raisef("the order must be between 0 and the limit of %d, not %d", limit.Order, order)
	}
	return derive(ctx, splitting.Bind(system, s).WriteOut(), order), nil
}

func derive(ctx context.Context, sp *splitting.Splitting, order int) *Series {
	sp.Stages = weights.MultiplyOut(sp.Stages)
	result := logarithm(ctx, sp, sp.Stages, order)
	s := &Series{splitting: sp, pin: ring.NewPin(sp.Terms...)}
	for k := range order + 1 {
		s.hamiltonian = append(s.hamiltonian, s.once(func() ring.Poly { return result.Poly(k) }))
		s.rate = append(s.rate, s.once(func() ring.Poly { return bridge.Poly(s.Hamiltonian(k)).Diff(contact.S) }))
	}
	if result.IsListed() {
		sealed.Fill(&s.listed, func(ctx context.Context, printer render.Printer) (_, _ []*render.Terms) {
			return prepared(ctx, printer, result, order)
		})
	} else { // its generators live only as long as this job, unless an expression holds them
		work.Each(ctx, order+1, func(_, i int) { s.Hamiltonian(order - i) })
	}
	s.findLeading(ctx)
	return s
}

// once returns a function that makes an expression the first time, in a job of its own.
func (s *Series) once(poly func() ring.Poly) func() algebra.Expr {
	return sync.OnceValue(func() algebra.Expr {
		defer ring.Begin().End(nil)
		return bridge.Named(s.splitting.Spelling, poly())
	})
}

func prepared(
	ctx context.Context, printer render.Printer, result *engine.Result, order int,
) (hamiltonian, rate []*render.Terms) {
	sources := make([]render.Source, 2*(order+1))
	for k := range order + 1 {
		sources[k], sources[order+1+k] = result.Listing(ctx, k, contact.S)
	}
	terms := printer.Listed(ctx, result.Letters(), sources...)
	return terms[:order+1], terms[order+1:]
}

func engineStages(sp *splitting.Splitting, stages []scheme.Stage) []engine.Stage {
	list := make([]engine.Stage, len(stages))
	for i, stage := range stages {
		list[i] = engine.Stage{Operator: sp.Index(stage), Weight: bridge.Poly(stage.Weight)}
	}
	return list
}

// regroup moves the powers of h that terms and weights hold to their places.
func regroup(sp *splitting.Splitting, series []ring.Poly) []ring.Poly {
	if !sp.HoldsStep() {
		return series
	}
	regrouped := make([]ring.Poly, len(series))
	for k, p := range series {
		contact.ByStep(regrouped, k, p)
	}
	return regrouped
}

// hamiltonian returns H̃ by powers of h. The stages need not be those of the splitting, so that weights can be
// moved.
func hamiltonian(ctx context.Context, sp *splitting.Splitting, stages []scheme.Stage, order int) []ring.Poly {
	return logarithm(ctx, sp, stages, order).Polys()
}

func logarithm(ctx context.Context, sp *splitting.Splitting, stages []scheme.Stage, order int) *engine.Result {
	adjoints := make([]engine.Operator, len(sp.Terms))
	terms := make([]ring.Poly, len(sp.Terms))
	for i, term := range sp.Terms {
		terms[i] = contact.Taylor(term, order)
		adjoints[i] = engine.Operator(sp.Structure.Adjoint(terms[i]))
	}
	var grading graded.Grading
	if own, isGraded := sp.Structure.(structure.Graded); isGraded {
		grading = own.Grading(terms)
	}
	result := engine.Logarithm(ctx, adjoints, terms, grading, engineStages(sp, stages), order)
	if sp.HoldsStep() {
		return engine.OfPolys(regroup(sp, result.Polys()))
	}
	return result
}

// Order returns the highest power of h in the series.
func (s *Series) Order() int { return len(s.hamiltonian) - 1 }

// Hamiltonian returns the coefficient of h^k in H̃. It panics unless 0 ≤ k ≤ Order().
func (s *Series) Hamiltonian(k int) algebra.Expr { return s.hamiltonian[k]() }

// Rate returns the coefficient of h^k in ∂sH̃. It panics unless 0 ≤ k ≤ Order().
func (s *Series) Rate(k int) algebra.Expr { return s.rate[k]() }

// At returns H̃ summed through h^Order() at a step size, which is taken as the decimal that it prints as.
func (s *Series) At(step float64) (_ algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	h, ok := new(big.Rat).SetString(strconv.FormatFloat(step, 'g', -1, 64))
	if !ok {
		return algebra.Expr{}, fmt.Errorf("the step must be a finite number, not %v", step)
	}
	var sum ring.Builder
	for k, term := range s.hamiltonian {
		sum.AddScaled(bridge.Poly(term()), ring.FromBig(h).Pow(k))
	}
	return bridge.Named(s.splitting.Spelling, sum.Poly()), nil
}

// FirstCorrection returns the lowest power of h above 0 that has a real term: the order of
// the scheme on these terms. With rounded weights, the powers below it hold only the
// residue of their rounding. If there is none through Order(), ok is false.
func (s *Series) FirstCorrection() (power int, ok bool) { return s.leading, s.leading > 0 }

// TooFewDigits reports whether the first correction might be only the residue of rounded
// weights, which have too few digits to tell.
func (s *Series) TooFewDigits() bool { return s.doubtful }

// Sigma returns the coefficients of σ through h^(Order()+1), where one step Ψ has Ψ*α = e^(−σ) α.
func (s *Series) Sigma(ctx context.Context) (coefficients []algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	// With one more coordinate y, y' = H_s, σ is how far y moves. Pull-backs compose in reverse.
	s.pin.Hold()
	sp, y := s.splitting, ring.Symbol("#y")
	sp.Structure.Hold()
	ops := make([]engine.Operator, len(sp.Terms))
	for i, term := range sp.Terms {
		term = contact.Taylor(term, s.Order())
		velocity, rate := sp.Structure.Velocity(term), term.Diff(contact.S)
		ops[i].Derivative = func(g *ring.Gen) ring.Poly {
			if g == y {
				return rate
			}
			return velocity(g)
		}
	}
	stages := engineStages(sp, sp.Stages)
	slices.Reverse(stages)
	series := engine.Product(ctx, ops, y.Poly(), stages, s.Order()+1)
	series[0] = ring.Poly{}
	for _, p := range regroup(sp, series) {
		coefficients = append(coefficients, bridge.Named(sp.Spelling, p))
	}
	return coefficients, nil
}

// Symmetric reports whether the step −h undoes the step h on these terms, so that H̃ is even in h.
func (s *Series) Symmetric() bool {
	defer ring.Begin().End(nil)
	s.hold()
	return s.splitting.IsSymmetric(bch.Symmetric)
}

// hold keeps the generators of the series for the running job.
func (s *Series) hold() {
	s.pin.Hold()
	s.splitting.Structure.Hold()
}

// Accuracy returns the order of the scheme on general terms. A correction in h counts as the commutator that it equals.
func (s *Series) Accuracy(ctx context.Context) (_ bch.Accuracy, err error) {
	defer ring.Begin().End(&err)
	s.hold()
	stages, terms, _ := s.splitting.ForOrder()
	return bch.Audit{Stages: stages, Terms: terms, OrderOnly: true}.Order(ctx)
}
