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
	const usage = "the norm of the leading error in the efficiency"
	return addChoice(command, "norm", usage, string(design.Lyndon), string(design.Ostmeyer))
}

type designFlags struct {
	*runFlags
	request      design.Request
	fits         bool
	positive     string
	norm, format *choice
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
	d := &designFlags{runFlags: a.newProblemFlags(command).withKinds().withRun()}
	flags := command.Flags()
	fault.Check(flags.MarkHidden("plot"))
	flags.BoolVar(&d.fits, "fit", false, "minimise the error on the system, for the run of --x0, --time and --steps")
	flags.Lookup("complex").Usage = "search complex weights"
	r := &d.request
	flags.IntVar(&r.Order, "order", 0, "the order `N` to reach")
	flags.IntVar(&r.Stages, "stages", 0, "the number `N` of stages, as the command order counts them")
	flags.IntVar(&r.RateOrder, "rate-order", 0, "also make ∂sH̃ = ∂sH + O(h^`N`)")
	flags.BoolVar(&r.Effective, "effective", false, "reach the order only with a processor")
	flags.Uint64Var(&r.Seed, "seed", 1, "the seed `N`; it gives the same result on any number of cores")
	flags.IntVar(&r.Starts, "starts", 0, "the number `N` of starts (default: by the order)")
	flags.StringVar(&d.positive, "positive", "", "keep the weights of these `TERMS` positive")
	d.norm = addNorm(command)
	d.format = addFormat[report.Design](command)
	command.RunE = a.action(d.design)
	return command
}

func (d *designFlags) design(w io.Writer, args []string) {
	request := d.request
	hasTemplate := len(args) > 0 || d.given("scheme", "scheme-file")
	if !d.given("order") || hasTemplate == d.given("stages") || d.given("starts") && request.Starts < 1 {
		fault.Raisef("design takes --order, and either --stages or a template, as in:\n%s", d.command.Example)
	}
	request.Norm = design.Norm(d.norm.value)
	request.Complex = d.complex
	request.Positive = nameList("positive", d.positive)
	if d.given("plot") || !d.fits && d.typed("x0", "p0", "s0", "t0", "time", "step", "steps") {
		fault.Raisef("design draws no plot, and takes a start, a time and steps only with --fit")
	}
	if d.fits {
		report.Write(d.ctx, w, d.format.value, d.fit(request))
		return
	}
	template := d.readScheme(args)
	if hasTemplate {
		request.Template = &template
	}
	if d.hasTerms() || request.RateOrder > 0 {
		request.System = d.readSystem(template, 0)
	} else {
		request.Terms = d.genericTerms(template)
	}
	d.search(w, request)
}

// search writes the best weights, also if it is interrupted.
func (d *designFlags) search(w io.Writer, request design.Request) {
	d.front.FinishOnInterrupt()
	result, err := design.Search(d.ctx, request)
	checkFound(err)
	found := report.Design{Request: request, Result: result}
	lasting := context.WithoutCancel(d.ctx)
	found.Rival, found.RivalStages, found.RivalEfficiency = bestOfCatalogue(lasting, request, result.Stages)
	report.Write(d.ctx, w, d.format.value, found)
	if result.Interrupted {
		failf("the search was interrupted")
	}
}

// checkFound counts a search that finds nothing as a failed check, and not as bad input.
func checkFound(err error) {
	if errors.Is(err, design.ErrNoneFound) {
		fault.Raise(failed{err})
	}
	fault.Check(err)
}

// fit finds the weights for the system and the run of the flags.
func (r *runFlags) fit(request design.Request) report.Design {
	hasSchedule := r.given("time") && r.given("steps", "step") || r.given("steps") && r.given("step")
	if !r.hasTerms() || !r.given("stages") || !hasSchedule {
		fault.Raisef("--fit takes --stages, a system, and two of --time, --steps and --step")
	}
	setup := r.setup(nil)
	r.noteDefaults(setup.Defaults)
	step, steps := r.schedule()
	target := design.Target{System: setup.System, Time: step * float64(steps), Steps: steps}
	target.Start, _ = r.start(setup.System)
	fitted, err := design.Fit(r.ctx, request, target)
	checkFound(err)
	if !fitted.IsGeneral {
		request.System = setup.System
	}
	return report.Design{Request: request, Result: &fitted.Result, Fit: fitted}
}

// bestOfCatalogue returns the most efficient named scheme that serves the same purpose.
func bestOfCatalogue(
	ctx context.Context, r design.Request, found []scheme.Stage,
) (name string, count int, efficiency float64) {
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
		own, err := design.Efficiency(work.Quiet(ctx), stages, r.Order, r.Norm, r.System)
		if err == nil && own > efficiency && !report.ErrorVanishes(stages, r.Order, own) {
			name, count, efficiency = entry.Name, design.StageCount(stages), own
		}
	}
	return name, count, efficiency
}
