package commands

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/verify"
)

type verifyFlags struct {
	*runFlags
	opts   verify.Options
	cut    int
	claim  string
	magnus bool
	format *choice
}

func (a *app) verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "verify [SCHEME]",
		Short: "Run a splitting, and check every prediction against it",
		Long: `Run a splitting at many step sizes, and check every prediction against it. What is left
unset gets a stated default. --step is the largest step size.`,
		Example: `  bchcalc verify strang --damping='beta(x)s'
  bchcalc verify yoshida4 --potential 'x^4/4' --damping 's^2' --x0 1 --s0 2 --time 2 --plot errors.png`,
		Args: takes(0, 1, "one scheme"),
	}
	problem := a.newProblemFlags(command).withKinds().withRules().withImprovement().withDrive()
	r := &verifyFlags{runFlags: problem.withRun().withNoise().withCurvature()}
	flags := command.Flags()
	opts := &r.opts
	flags.IntVar(&r.cut, "order", 0, "cut H̃ after h^`N` (default: after its first correction)")
	flags.StringVar(&r.claim, "claim", "", "check this H̃, an `EXPR` in h, in place of the derived one")
	flags.IntVar(&opts.ExpectOrder, "expect-order", 0, "fail unless the measured global order is at least `N`")
	flags.StringSliceVar(&opts.Shear, "shear", nil, shearUsage)
	flags.BoolVar(&r.magnus, "magnus", false, "check the series of the command magnus, in place of a method")
	r.format = addFormat[report.Verification](command)
	command.RunE = a.action(r.verify)
	return command
}

func (r *verifyFlags) verify(w io.Writer, args []string) {
	draw := r.plotter(r.plot)
	r.completeOptions()
	check := r.verifyOrders
	switch {
	case slices.Equal(args, []string{"magnus"}):
		check, args = r.verifyMagnus, nil
	case r.magnus || r.given("frequency", "gauge"):
		check = r.verifyMagnus
	case r.given("curvature", "temperature", "noise"):
		check = r.verifyLargeSteps
	}
	written, result := check(args)
	report.Write(r.ctx, w, r.format.value, written)
	draw(func() []figure.Panel { return []figure.Panel{figure.Errors(result)} })
	r.judge(result)
}

// completeOptions adds the flags that are not stored in the options as they are typed.
func (r *verifyFlags) completeOptions() {
	opts := &r.opts
	if r.given("order") {
		opts.Cut = &r.cut
	}
	if r.given("time") {
		opts.Time = r.console.number("time", r.time)
	}
	if r.given("step") {
		opts.Step = r.console.number("step", r.step)
	}
	if r.given("steps") {
		step, steps := r.schedule()
		opts.Step, opts.Time = step, step*float64(steps)
	}
	// The options would take a 0 for a value that is left out.
	if r.given("time", "steps") && opts.Time == 0 || r.given("step") && opts.Step == 0 {
		fault.Raisef("the time and the step must be positive")
	}
}

// judge turns the checks into warnings and the exit status.
func (r *verifyFlags) judge(result *verify.Report) {
	byStatus := map[verify.Status][]string{}
	for _, check := range result.Checks {
		byStatus[check.Status] = append(byStatus[check.Status], check.Name)
	}
	if names := byStatus[verify.Inconclusive]; names != nil {
		r.console.warn("inconclusive: " + strings.Join(names, ", "))
	}
	if result.Failed() {
		failf("failed: %s", strings.Join(byStatus[verify.Fail], ", "))
	}
	const globalOrder = 0 // the first check
	if r.opts.ExpectOrder > 0 && result.Checks[globalOrder].Status != verify.Pass {
		failf("the expected order could not be confirmed")
	}
}

// verifyOrders measures the errors at many step sizes.
func (r *verifyFlags) verifyOrders(args []string) (report.Result, *verify.Report) {
	m, defaults := r.concrete(args)
	if hasNoise(m) { // as OpenMM's gaussian is, with no flag
		return r.verifyLargeSteps(args)
	}
	s, isScheme := m.(method.Scheme)
	if r.given("claim") {
		r.opts.Claim = r.readClaim(r.claim, setupOf(s, defaults))
	}
	if isScheme && r.given("x0", "p0", "s0", "t0") {
		start, _ := r.start(s.System)
		r.opts.Start = &start
	} else if r.given("x0", "p0", "s0", "t0") {
		start, _ := r.stateStart(m)
		r.opts.Start = &numeric.State{X: start}
	}
	result := fault.Must(m.Verify(r.ctx, r.opts))
	if isScheme {
		return report.Verification{Setup: setupOf(s, defaults), Report: result}, result
	}
	return report.RuleVerification{Rule: ruleOf(m), Defaults: defaults, Report: result}, result
}

// readClaim splits a claimed H̃ by powers of h, if it is a polynomial in h.
// It may name the terms, H, and their brackets.
func (r *runFlags) readClaim(text string, setup report.Setup) (claim []algebra.Expr) {
	reader.Labelled("--claim", func() {
		value := fault.Must(setup.System.Evaluate(r.text(text)))
		if !contact.IsPolynomialInStep(bridge.Poly(value)) {
			claim = []algebra.Expr{value}
			return
		}
		series := make([]ring.Poly, limit.Order+1)
		contact.ByStep(series, 0, bridge.Poly(value))
		for k, p := range series {
			if k == 0 || !p.IsZero() {
				skipped := make([]algebra.Expr, k-len(claim)) // the powers that are 0
				claim = append(claim, skipped...)
				claim = append(claim, bridge.Named(bridge.Names(value), p))
			}
		}
	})
	return claim
}
