package commands

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/modified"
)

type modifiedFlags struct {
	*problemFlags
	order                      int
	sigma, components, general bool
	time, tolerance, initial   string
}

func (a *app) modifiedCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "modified [SCHEME]",
		Short: "Derive the modified Hamiltonian and the conformal rate of a scheme",
		Example: `  bchcalc modified strang --damping='beta(x)s'
  bchcalc modified 'V(a) K(1/2) V(1-2a) K(1/2) V(a)' --damping=0 --order 4
  bchcalc modified --term 'A=x*p^2+s' --term 'B=x^2*s*p' --scheme 'A B' --order 4 --format sympy
  bchcalc modified --rule "b = mu*b + ∇f(x); x = x - h*b"
  bchcalc modified OBABO --temperature T`,
		Args: takes(0, 1, "one scheme"),
	}
	f := &modifiedFlags{problemFlags: a.newProblemFlags(command).withTerms().withKinds().withScheme().withRules()}
	f.withImprovement().withTemperature()
	flags := command.Flags()
	flags.IntVar(&f.order, "order", 0, "derive through h^`N` (default: through the first correction)")
	flags.BoolVar(&f.sigma, "sigma", false,
		"also derive the exponent σ of one step (default: in text and JSON up to order 4)")
	flags.BoolVar(&f.components, "components", false,
		"multiply everything out: no general formula for a large system, and dimension 1 in place of vector notation")
	flags.BoolVar(&f.general, "general", false,
		"give the general formula in vector notation, as a text does for a large system, in JSON too")
	flags.StringVar(&f.time, "time", "", "with --operator and --tolerance, give the steps needed for the time `T`")
	flags.StringVar(&f.tolerance, "tolerance", "", "the error `E` allowed after --time")
	flags.StringVar(&f.initial, "initial", "", "also count the steps for the basis state `BITS`, with qubit 0 first")
	format := addFormat[*report.Modified](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		const largeOrder = 10
		if f.order >= largeOrder {
			a.front.ExpectLargeHeap(a.ctx)
		}
		m := f.improved(f.readMethod(args, nil))
		if f.given("temperature") || hasNoise(m) {
			report.Write(a.ctx, w, format.value, f.deriveSampled(m, args, report.Named(format.value)))
		} else if s, ok := m.(method.Scheme); ok {
			report.Write(a.ctx, w, format.value, f.derive(s, args, report.Named(format.value)))
		} else {
			report.Write(a.ctx, w, format.value, f.deriveRule(m))
		}
	})
	return command
}

func (f *modifiedFlags) derive(s method.Scheme, args []string, format report.Format) *report.Modified {
	m := &report.Modified{Scheme: s.Scheme, System: s.System, Brief: !f.given("order")}
	if m.System.Space().Dim == 0 && (format.NeedsComponents || f.components) {
		m.System = fault.Must(m.System.With(bracket.Dim(1)))
	}
	isAsTyped := !format.IsExpanded && !f.components
	// A large system is derived once for general functions, of which its terms are a case.
	m.Form = f.generalForm(m.System, format)
	if m.Form != nil {
		splitting.CheckWeights(m.System, m.Scheme)
		m.Original, m.System = m.System, m.Form.System
	}
	m.Splitting = f.bind(m.System, m.Scheme, args)
	if m.Form == nil {
		m.Splitting.WriteOut()
	}
	m.Splitting.Stages = weights.MultiplyOut(m.Splitting.Stages)
	m.Series = f.series(m)
	if format.IsReport {
		m.Accuracy = fault.Must(m.Series.Accuracy(f.ctx))
	}
	if format.Name == "json" {
		m.Preserved = fault.Must(s.Preserves(f.ctx))
	}
	f.kind().complete(f, m, format)
	if isAsTyped {
		m.Series = fault.Must(m.Series.AsTyped(f.ctx))
	}
	if note := m.ResidueNote(); note != "" && format.Name != "text" {
		f.console.note(note)
	}
	return m
}

// generalForm returns that of the system, or nil if the result is to be in components.
func (f *modifiedFlags) generalForm(system *bracket.System, format report.Format) *general.Form {
	hasForm := format.Name == "json" || !format.IsExpanded && format.Name != "latex"
	switch {
	case f.general && (f.components || !hasForm):
		fault.Raisef("--general is for the formats text, json, c, go and python, and not beside --components")
	case f.general:
		form := general.ToShow(system)
		if form == nil && system.Space().Dim > 0 {
			fault.Raisef("--general is for contact terms with no unknown function and no h")
		}
		return form
	case f.components || !hasForm:
	case !format.IsExpanded && general.IsLarge(system):
		return general.ToShow(system)
	case ring.Summands(splitting.Whole(system)) > limit.Summands:
		f.console.note("the sums are too long to write out, so this is the general formula")
		return general.ToShow(system)
	default:
		f.noteWritingOut(system, "a result in components", "--general gives the short formula")
	}
	return nil
}

func (f *modifiedFlags) series(m *report.Modified) *modified.Series {
	order, isChosen := f.order, f.given("order")
	if choose := f.kind().orderOfReport; choose != nil && !isChosen {
		order, isChosen = choose(f, m)
	}
	if isChosen {
		return fault.Must(modified.Derive(f.ctx, m.System, m.Scheme, order))
	}
	return fault.Must(modified.Leading(f.ctx, m.System, m.Scheme))
}

const budgetUsage = "--time and --tolerance go together, with --operator and the format text or json; " +
	"--initial needs both"

func (f *modifiedFlags) refuseBudget() {
	if f.given("time", "tolerance", "initial") {
		fault.Raisef(budgetUsage)
	}
}

func (f *modifiedFlags) refuseSigma() {
	if f.sigma {
		fault.Raisef("--sigma is for contact terms")
	}
}

func (f *modifiedFlags) refuseOthers(*report.Modified, report.Format) {
	f.refuseSigma()
	f.refuseBudget()
}
