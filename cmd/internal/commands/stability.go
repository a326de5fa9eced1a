package commands

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

// linearFlags say where a method is linearised, and what noise it has.
type linearFlags struct {
	curvature, temperature string
	seed                   uint64
}

func (r *runFlags) withNoise() *runFlags {
	flags := r.command.Flags()
	flags.StringVar(&r.temperature, "temperature", "",
		"make each stage of the friction γs the exact Langevin step at the temperature `T`")
	flags.StringVar(&r.noise, "noise", "",
		"the `NAMES` in a rule that are standard normal numbers, drawn anew in each step")
	flags.Uint64Var(&r.seed, "seed", 1, "the seed `N` of the noise")
	return r
}

func (r *runFlags) withCurvature() *runFlags {
	r.command.Flags().StringVar(&r.curvature, "curvature", "",
		"take an opaque f for c·x²/2, with c = `C`, or in the range LOW:HIGH (default 1)")
	return r
}

// linearOptions keeps the numbers exact, so that π is a state of rest.
func (r *runFlags) linearOptions(positions int) (opts stability.Options) {
	exact := func(flag string, texts ...string) (values []algebra.Expr) {
		for _, text := range texts {
			reader.Labelled("--"+flag, func() { values = append(values, fault.Must(algebra.Parse(text))) })
		}
		return values
	}
	if r.given("curvature") {
		opts.Curvature = exact("curvature", strings.Split(r.curvature, ":")...)
	}
	if r.given("temperature") {
		opts.Temperature = exact("temperature", r.temperature)[0]
	}
	if r.given("x0") {
		opts.Rest = r.exactList("x0", r.x0, positions)
	}
	if r.given("x0") && positions > 0 && len(opts.Rest) != positions {
		fault.Raisef("--x0 has %d components, and the system has %d", len(opts.Rest), positions)
	}
	for i, text := range []string{r.p0, r.s0} {
		if flag := []string{"p0", "s0"}[i]; r.given(flag) {
			opts.Rest = append(opts.Rest, make([]algebra.Expr, max(0, (i+1)*positions-len(opts.Rest)))...)
			opts.Rest = append(opts.Rest, r.exactList(flag, text, positions)...)
		}
	}
	return opts
}

func (r *runFlags) linearise(args []string) report.Linearised {
	m, positions := r.runnable(args), 0
	if s, ok := m.(method.Scheme); ok {
		own, _ := r.bind(s.System, s.Scheme, args).Structure.State()
		positions = len(own)
	}
	return report.Linearised{Linear: withHint(m.Linearise(r.linearOptions(positions))), Method: m}
}

// withHint is fault.Must, and names the flag that mends an error of package stability.
func withHint[T any](value T, err error) T {
	switch {
	case errors.Is(err, stability.ErrNotAtRest):
		err = fmt.Errorf("%w; --x0 gives the state of rest", err)
	case errors.Is(err, stability.ErrNoValue):
		err = fmt.Errorf("%w; give it with --set NAME=VALUE", err)
	}
	return fault.Must(value, err)
}

func (a *app) stabilityCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "stability [SCHEME]",
		Short: "Find the largest step, the best parameters, and the bias under noise",
		Long: `Find what a scheme or a rule does at large steps. An opaque f is taken for the quadratic c·x²/2,
an opaque force for ±c·x, and a tableau alone is tested on x′ = −c·x.
Any other system is linearised at --x0, where it must be at rest; the default is 0.`,
		Example: `  bchcalc stability yoshida4 --damping 0
  bchcalc stability --rule momentum --curvature 1:100 --tune
  bchcalc stability BAOAB --temperature T --curvature c`,
		Args: takes(0, 1, "one scheme"),
	}
	r, flags := a.newProblemFlags(command).withKinds().withRules().withRun().withNoise().withCurvature(), command.Flags()
	unused := []string{"steps", "time", "t0", "seed", "operator"}
	for _, name := range unused {
		fault.Check(flags.MarkHidden(name))
	}
	tune := flags.Bool("tune", false, "find the step and the free parameters that converge fastest")
	symbolic := flags.Bool("symbolic", false, "give only the formulas, for which no parameter needs a value")
	format := addFormat[*report.Stability](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		if r.given(unused...) || *tune && r.given("step") || *symbolic && r.given("step", "tune", "plot") {
			fault.Raisef("stability takes at most one of --step, --tune and --symbolic, and no operators, time or seed")
		}
		draw := a.plotter(r.plot)
		question := stability.Question{Tune: *tune, Symbolic: *symbolic}
		if r.given("step") {
			if question.Step = number("step", r.step); question.Step <= 0 {
				fault.Raisef("the step must be positive")
			}
		}
		linearised := r.linearise(args)
		analysis := withHint(linearised.Linear.Analyse(a.ctx, question))
		if r.given("plot") && analysis.Limit == nil {
			analysis.Limit = new(withHint(linearised.Linear.Limit(a.ctx)))
		}
		for _, warning := range analysis.Warnings {
			a.console.warn(warning)
		}
		report.Write(a.ctx, w, format.value, &report.Stability{Linearised: linearised, Analysis: analysis})
		draw(func() []figure.Panel { return figure.Stability(linearised.Linear, *analysis.Limit, analysis.Best) })
	})
	return command
}

// verifyLinear runs the checks of stability, which its flags ask for.
func (r *verifyFlags) verifyLinear(args []string) (report.Result, *verify.Report) {
	if r.given("order", "claim", "expect-order", "shear", "time", "steps", "plot") {
		fault.Raisef("with --curvature, --temperature or --noise, " +
			"verify checks the stability limit and the covariance at --step, and no orders")
	}
	linearised := r.linearise(args)
	for _, warning := range linearised.Linear.Warnings() {
		r.console.warn(warning)
	}
	result := withHint(verify.RunLinear(r.ctx, linearised.Linear, r.opts, r.seed))
	return report.LinearVerification{Linearised: linearised, Report: result}, result
}
