package commands

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
)

func addNorm(command *cobra.Command) *choice {
	return addChoice(command, "norm", "the norm of the leading error in the efficiency", string(design.Lyndon), string(design.Ostmeyer))
}

func (a *app) designCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "design [TEMPLATE]",
		Short: "Find the weights of a scheme with the least leading error",
		Long: `Find the weights of a scheme: solve its order conditions, and spend the freedom that is
left on the least leading error. Give a number of stages, or a template whose free weights are
the unknowns. With terms, only the conditions that they need are solved. Ctrl-C prints the best so far.`,
		Example: `  bchcalc design --order 4 --stages 6
  bchcalc design --fit --order 4 --stages 6 --potential '1-cos(x)' --damping 0 --x0 2.5 --time 15 --steps 80
  bchcalc design 'V(a) K(1/2) V(1-2a) K(1/2) V(a)' --order 2
  bchcalc design 'D(d) K(a) D(b) K(c) D(1/2-b-d) K(1/2-a-c) V' --mirror --order 2 --rate-order 4 --damping 'beta(x)s'`,
		Args: takes(0, 1, "one template"),
	}
	p, flags := a.newProblemFlags(command).withKinds().withRun(), command.Flags()
	fault.Check(flags.MarkHidden("plot"))
	fits := flags.Bool("fit", false, "minimise the error on the system, for the run of --x0, --time and --steps")
	flags.Lookup("complex").Usage = "search complex weights"
	var r design.Request
	flags.IntVar(&r.Order, "order", 0, "the order `N` to reach")
	flags.IntVar(&r.Stages, "stages", 0, "the number `N` of stages, as the command order counts them")
	flags.IntVar(&r.RateOrder, "rate-order", 0, "also make ∂sH̃ = ∂sH + O(h^`N`)")
	flags.BoolVar(&r.Effective, "effective", false, "reach the order only with a processor")
	flags.Uint64Var(&r.Seed, "seed", 1, "the seed `N`; it gives the same result on any number of cores")
	flags.IntVar(&r.Starts, "starts", 0, "the number `N` of starts (default: by the order)")
	positive := flags.String("positive", "", "keep the weights of these `TERMS` positive")
	norm, format := addNorm(command), addFormat[report.Design](command)

	command.RunE = a.action(func(w io.Writer, args []string) {
		hasTemplate := len(args) > 0 || p.given("scheme", "scheme-file")
		if !p.given("order") || hasTemplate == p.given("stages") || p.given("starts") && r.Starts < 1 {
			fault.Raisef("design takes --order, and either --stages or a template, as in:\n%s", command.Example)
		}
		r.Norm, r.Complex, r.Positive = design.Norm(norm.value), p.complex, nameList("positive", *positive)
		if p.given("plot") || !*fits && p.typed("x0", "p0", "s0", "t0", "time", "step", "steps") {
			fault.Raisef("design draws no plot, and takes a start, a time and steps only with --fit")
		}
		if *fits {
			report.Write(a.ctx, w, format.value, p.fit(r))
			return
		}
		template := p.readScheme(args)
		if hasTemplate {
			r.Template = &template
		}
		if p.hasTerms() || r.RateOrder > 0 {
			r.System = p.readSystem(template, 0)
		} else {
			r.Terms = p.genericTerms(template)
		}
		a.front.FinishOnInterrupt()
		result, err := design.Search(a.ctx, r)
		if errors.Is(err, design.ErrNoneFound) {
			fault.Raise(failed{err})
		}
		fault.Check(err)
		d := report.Design{Request: r, Result: result}
		d.Rival, d.RivalStages, d.RivalEfficiency = bestOfCatalogue(context.WithoutCancel(a.ctx), r, result.Stages)
		report.Write(a.ctx, w, format.value, d)
		if result.Interrupted {
			failf("the search was interrupted")
		}
	})
	return command
}

// fit finds the weights for the system and the run of the flags.
func (r *runFlags) fit(request design.Request) report.Design {
	if !r.hasTerms() || !r.given("stages") || !r.given("steps", "step") || !r.given("time") && !(r.given("steps") && r.given("step")) {
		fault.Raisef("--fit takes --stages, a system, and two of --time, --steps and --step")
	}
	setup := r.setup(nil)
	r.noteDefaults(setup.Defaults)
	step, steps := r.schedule()
	target := design.Target{System: setup.System, Time: step * float64(steps), Steps: steps}
	target.Start, _ = r.start(setup.System)
	fitted, err := design.Fit(r.ctx, request, target)
	if errors.Is(err, design.ErrNoneFound) {
		fault.Raise(failed{err})
	}
	fault.Check(err)
	if !fitted.IsGeneral {
		request.System = setup.System
	}
	return report.Design{Request: request, Result: &fitted.Result, Fit: fitted}
}

// bestOfCatalogue returns the most efficient named scheme that serves the same purpose.
func bestOfCatalogue(ctx context.Context, r design.Request, found []scheme.Stage) (name string, count int, efficiency float64) {
	var terms []string
	for _, s := range found {
		if !slices.Contains(terms, s.Term) && !commutator.Is(s.Term) {
			terms = append(terms, s.Term)
		}
	}
	for _, entry := range scheme.Catalogue() {
		// A scheme that was made for a higher order on some terms has a misleading efficiency at its lower one.
		if entry.Order != r.Order || entry.NystromOrder > 0 {
			continue
		}
		stages, err := fault.Must(scheme.Parse(entry.Name)).Stages(terms)
		const mostFlows = 100 // the fractals are far behind, and slow to measure
		isUnfair := func(s scheme.Stage) bool {
			return commutator.Is(s.Term) || bridge.Poly(s.Weight).IsComplex() && !r.Complex
		}
		if err != nil || len(stages) > mostFlows*len(terms) || slices.ContainsFunc(stages, isUnfair) {
			continue
		}
		if own, err := design.Efficiency(work.Quiet(ctx), stages, r.Order, r.Norm, r.System); err == nil && own > efficiency && !report.ErrorVanishes(stages, r.Order, own) {
			name, count, efficiency = entry.Name, design.StageCount(stages), own
		}
	}
	return name, count, efficiency
}
