package commands

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/improve"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/rule"
)

// improveFlags ask for a better method in place of the one that is named.
type improveFlags struct {
	improveTo, processTo int
	smallTerms           string
}

func (p *problemFlags) withImprovement() *problemFlags {
	p.command.Flags().IntVar(&p.improveTo, "improve", 0,
		"correct the terms and add a processor, so that the method has the order `N`")
	return p.withProcessor()
}

func (p *problemFlags) withProcessor() *problemFlags {
	flags := p.command.Flags()
	flags.IntVar(&p.processTo, "process", 0,
		"change the coordinates at the start and at each output, to remove what that can of the error below h^`N`")
	flags.StringVar(&p.smallTerms, "small", "",
		"the `TERMS` that are a perturbation, for a processor (default: all but a Kepler term or the drift)")
	return p
}

func (p *problemFlags) isImproved() bool {
	if p.given("small") && !p.given("improve", "process") {
		fault.Raisef("--small is for --improve and --process")
	}
	return p.given("improve", "process")
}

func (p *problemFlags) improveOptions() improve.Options {
	hasOrder := p.given("improve") || p.command.Name() == "improve" && p.given("order")
	if hasOrder && p.improveTo < 1 || p.given("process") && p.processTo < 1 {
		fault.Raisef("the order to reach must be at least 1")
	}
	if p.given("shear") {
		fault.Raisef("the shear is not the flow of its term, so the corrections do not hold for it")
	}
	return improve.Options{Order: p.improveTo, Process: p.processTo, Small: nameList("small", p.smallTerms)}
}

// improved applies --improve and --process.
func (p *problemFlags) improved(m method.Method) method.Method {
	if !p.isImproved() {
		return m
	}
	s, isScheme := m.(method.Scheme)
	if !isScheme {
		improved := withImproveHint(method.Improve(p.ctx, m, p.improveOptions()))
		if slaved := fault.Must(rule.Derive(p.ctx, ruleOf(m), 0)).Slaved; slaved != nil {
			p.console.warn(fmt.Sprintf("the order holds only for a start of %s on the invariant manifold; "+
				"any other start leaves an error of the order 1", strings.Join(slaved, ", ")))
		}
		return improved
	}
	result := p.improvement(s, p.improveOptions())
	if result.Obstacle != nil {
		p.console.note(fmt.Sprintf("%v keeps the order %d, since %s", s, result.Order, report.Obstacle(result)))
	}
	if result.Work > result.GivenWork {
		p.console.note(fmt.Sprintf("the corrections raise the work of a step of %v from %d to %d; "+
			"the command improve says why", s, result.GivenWork, result.Work))
	}
	s.Scheme = result.Scheme
	return s
}

func (p *problemFlags) improvement(s method.Scheme, opts improve.Options) *improve.Result {
	result := fault.Must(improve.Scheme(p.ctx, s.System, s.Scheme, opts))
	if result.Rescaled != nil {
		p.console.note("the rounded weights of " + strings.Join(result.Rescaled, ", ") +
			" do not quite sum to 1, so they are divided by their sum")
	}
	return result
}

func withImproveHint[T any](value T, err error) T {
	if errors.Is(err, method.ErrNoProcessor) {
		err = fmt.Errorf("%w; --improve runs it on its modifying field", err)
	}
	return fault.Must(value, err)
}

func (a *app) improveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "improve [SCHEME]",
		Short: "Raise the order of a method by letting H̃ cancel the error that it describes",
		Long: `Raise the order of a method. A scheme gets corrected terms and a processor, and a rule or a tableau
gets its modifying field. The other commands take the result with --improve N or --process N.`,
		Example: `  bchcalc improve strang --damping='beta(x)s' --order 4
  bchcalc improve morales8-kernel --damping 0 --process 8
  bchcalc improve --rule "x = x - h*∇f(x)" --order 2
  bchcalc improve --tableau implicit-midpoint --order 6`,
		Args: takes(0, 1, "one scheme"),
	}
	p := a.newProblemFlags(command).withTerms().withKinds().withScheme().withRules().withProcessor()
	command.Flags().IntVar(&p.improveTo, "order", 0,
		"the order `N` to reach (default: the next, unless --process is given)")
	format := addFormat[report.Improvement](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		m := p.readMethod(args, nil)
		s, isScheme := m.(method.Scheme)
		if isScheme {
			p.bind(s.System, s.Scheme, args)
		}
		if !p.given("order", "process") {
			p.improveTo = p.nextOrder(m)
		}
		opts := p.improveOptions()
		fault.Check(opts.Check())
		if isScheme {
			report.Write(a.ctx, w, format.value, p.improveScheme(s, opts))
		} else {
			report.Write(a.ctx, w, format.value, p.modifyingField(m, opts))
		}
	})
	return command
}

// nextOrder goes up by two for a symmetric scheme, which has no odd one.
func (p *problemFlags) nextOrder(m method.Method) int {
	s, isScheme := m.(method.Scheme)
	if !isScheme {
		return fault.Must(m.Order(p.ctx)).Value + 1
	}
	system := s.System
	if form, _, err := modified.General(system); err == nil && system.Particles() > 0 {
		system = form
	}
	audit := fault.Must(modified.Audit(p.ctx, system, s.Scheme, nil))
	order := audit.Order
	if audit.AtLeast {
		order = audit.Accuracy.Order
	}
	if audit.Symmetric {
		return order + 2
	}
	return order + 1
}

func (p *problemFlags) improveScheme(s method.Scheme, opts improve.Options) report.Improvement {
	r := report.Improvement{Given: s, Result: p.improvement(s, opts)}
	// All that is added are brackets of the terms, so a proof that those keep the rate holds for the result too.
	const lastCompared = 4 // the power of h through which the given rate is derived
	last := 0
	if order := r.Result.GivenOrder; order <= lastCompared && splitting.Whole(s.System).DependsOn(contact.S) {
		last = min(order+2, lastCompared)
	}
	series := fault.Must(modified.Derive(p.ctx, r.Result.System, s.Scheme, last))
	r.Rate, r.GivenRateOrder = fault.Must(series.Exactness(p.ctx)), r.Result.GivenOrder
	for ; r.GivenRateOrder <= last; r.GivenRateOrder++ {
		k := r.GivenRateOrder
		if !zero.Proved(bridge.Poly(series.Rate(k))) && !fault.Must(series.RateIsResidue(p.ctx, k)) {
			r.GivenRateDiffers = true
			break
		}
	}
	return r
}

func (p *problemFlags) modifyingField(m method.Method, opts improve.Options) report.Result {
	if p.given("process", "small") {
		fault.Raise(fmt.Errorf("%w; --order gives its modifying field", method.ErrNoProcessor))
	}
	if tableau, ok := m.(method.Tableau); ok && tableau.System == nil {
		return report.ModifyingTrees(fault.Must(tableau.Tableau.Modifying(p.ctx, opts.Order)))
	}
	result := fault.Must(rule.Modify(p.ctx, ruleOf(m), opts.Order))
	if result.Rule.Dim() != m.Dim() {
		p.console.warn("this rule has no modifying field in vector notation, so it is read in one dimension; " +
			"--dim chooses another")
	}
	return report.Modifying{Modifying: result, Given: m}
}
