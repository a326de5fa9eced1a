package verify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// Options says what to run. The zero value of each field chooses a default.
type Options struct {
	// Start is the initial state. The default is a point with no coordinate at zero.
	Start *numeric.State
	// Time is the length of the runs. The default is 4, or less if the flow blows up.
	Time float64
	// Step is the largest step size.
	Step float64
	// Cut is the power of h at which H̃ is cut. The default is its first correction.
	Cut *int
	// ExpectOrder is the least global order to accept, in place of the derived one.
	ExpectOrder int
	// Claim is an H̃ to check in place of the derived one, by powers of h. A single
	// entry may be any function of h.
	Claim []algebra.Expr
	// Shear names the terms to advance by the incoming-point shear.
	Shear []string
}

func (o Options) check() {
	if !(o.Time >= 0 && o.Step >= 0) || math.IsInf(o.Time+o.Step, 0) || o.ExpectOrder < 0 {
		fault.Raisef("the time, the step and the expected order must be positive and finite")
	}
	if o.Cut != nil && (*o.Cut < 0 || *o.Cut > limit.Order) {
		fault.Raisef("the order must be between 0 and the limit of %d, not %d", limit.Order, *o.Cut)
	}
}

// Status is the outcome of a check.
type Status string

// The outcomes of a check.
const (
	Pass         Status = "pass"
	Fail         Status = "fail"
	Inconclusive Status = "inconclusive"
	Skipped      Status = "skipped"
)

// Quantity is what a check compares.
type Quantity string

// The quantities.
const (
	Order  Quantity = "order"  // the slope of an error against the step size
	Defect Quantity = "defect" // a size
)

// Check is a prediction beside its measurement. A value that is missing is NaN.
type Check struct {
	Name                string
	Quantity            Quantity
	Predicted, Measured float64
	Status              Status
	Reason              string
	// Steps and Errors are the points above round-off from which an order was measured.
	Steps, Errors []float64
}

// Report holds the checks and the conditions under which they ran.
type Report struct {
	Start  numeric.State
	Time   float64
	Cut    int
	Checks []Check
	// Methods says how each term was advanced.
	Methods map[string]string
	// ReferenceError is the reference flow's estimate of its own error.
	ReferenceError float64
	// InFloat64 says that the system is large, so that the runs had 16 digits and not 30.
	InFloat64 bool
}

// Failed reports whether a check failed. An inconclusive check neither passes nor fails.
func (r *Report) Failed() bool {
	return slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Status == Fail })
}

// Run checks the predictions for a scheme on a system, which must have a dimension
// and nothing left unset: see Defaults.
func Run(ctx context.Context, system *bracket.System, s scheme.Scheme, opts Options) (_ *Report, err error) {
	defer ring.Begin().End(&err)
	opts.check()
	system = splitting.Swept(system, s)
	k := kinds[splitting.KindOf(system)]
	return k.run(ctx, system, s, opts, k), nil
}

// runOrbits compares the steps with the flows of H and of H̃.
func runOrbits(ctx context.Context, system *bracket.System, s scheme.Scheme, opts Options, k kind) *Report {
	v := &verifier{model: flow.NewModel(system, s, opts.Shear), kind: k, opts: opts}
	v.ctx, v.stages = work.WithMemo(ctx), len(v.model.Kernel)
	v.stepper = func(h dd.Number, stretch int) advance {
		return flow.InStretches(v.model, program.Extended{}, h, stretch)
	}
	report := &Report{Start: k.start(len(v.model.Positions), system.Space().Lifted), Methods: map[string]string{}}
	if v.model.IsLarge() {
		report.InFloat64, v.coarse = true, &coarse{}
		v.stepper = func(h dd.Number, stretch int) advance {
			return widened(flow.InStretches(v.model, program.Float64{}, h.Hi, stretch))
		}
	}
	if opts.Start != nil {
		report.Start = opts.Start.Clone()
	} else {
		v.spreadOut(report.Start, system.Space().Dim)
	}
	fault.Check(v.model.CheckStart(flow.State[float64](report.Start)))
	v.start = flow.Convert(flow.State[float64](report.Start), dd.Of)
	for i, name := range v.model.Names {
		report.Methods[name] = v.model.Methods[i]
	}

	if err := v.followTruth(v.model.TrueField(), opts.Time); err != nil {
		fault.Raise(fmt.Errorf("the flow of H from this start: %w", err))
	}
	v.ladder = v.newLadder(opts.Step)
	v.moreChecks = func(shadowing *Check) []Check { return k.checks(v, shadowing) }
	v.predict(system, s)
	report.Time, report.Cut, report.ReferenceError = v.time.Hi, v.cut, v.truth.error
	report.Checks = v.run(v.ctx, opts.ExpectOrder)
	return report
}
