package commands

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/magnus"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/verify"
)

// driveFlags choose the series of a time-dependent system.
type driveFlags struct {
	frequency string
	gauge     *choice
	// isDriven makes the time a parameter of the terms that are read.
	isDriven bool
}

// defaultMagnusOrder is the first power of h or of 1/w at which most drives have an effect.
const defaultMagnusOrder = 2

func (p *problemFlags) withDrive() *problemFlags {
	p.command.Flags().StringVar(&p.frequency, "frequency", "",
		"the `NAME` w of terms that are periodic in w·t, for the series of one period in 1/w")
	p.gauge = addChoice(p.command, "gauge", "the generator from t = 0, or the one that is free of the phase",
		string(magnus.Stroboscopic), string(magnus.VanVleck))
	return p
}

func (p *problemFlags) magnusOptions() (opts magnus.Options) {
	if p.given("frequency") && strings.TrimSpace(p.frequency) == "" {
		fault.Raisef("--frequency takes the name of a parameter, such as w")
	}
	if p.given("gauge") {
		opts.Gauge = magnus.Gauge(p.gauge.value)
	}
	opts.Frequency = p.frequency
	return opts
}

// withTime adds to the options that the time is a parameter, if it is.
func (p *problemFlags) withTime(opts ...bracket.Option) []bracket.Option {
	if p.isDriven {
		return append(opts, bracket.Driven())
	}
	return opts
}

var matrixEntry = pattern.New(`^([A-Z]\w*)_\d+_\d+$`)

// drivenSystem reads the terms with the time as a parameter.
func (p *problemFlags) drivenSystem(dim int) *bracket.System {
	p.isDriven = true
	system := p.sumOfTerms(dim)
	for _, setting := range p.definitions(p.settings) {
		entry := matrixEntry().FindStringSubmatch(reader.SetName(setting))
		if entry != nil && system.Space().Dim == 0 && slices.Contains(system.Parameters(), entry[1]) {
			fault.Raisef("--set gives a value to the entry %s, which needs --dim", entry[0])
		}
	}
	if !splitting.Whole(system).DependsOn(contact.T) {
		p.console.warn("no term holds the time t, so the series is the sum of the terms")
	}
	p.warnOfUnusedSettings(slices.Concat(p.termDefinitions(), p.definitions(p.operators))...)
	return system
}

func (a *app) magnusCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "magnus",
		Short: "Derive the constant Hamiltonian that a time-dependent one amounts to, over a step or a period",
		Long: `Derive the constant generator whose flow equals that of terms that hold the time t: over one step by powers
of h or, with --frequency, over one period by powers of 1/w. With no terms, give the series of a general A(t).`,
		Example: `  bchcalc magnus --order 4
  bchcalc magnus --operator 'H=v*t*Z0 + g*X0' --order 4
  bchcalc magnus --operator 'H=d*Z0 + g*cos(w*t)*X0' --frequency w --gauge van-vleck
  bchcalc magnus --hamiltonian 'p^2/2 - (g + a*w*cos(w*t))*cos(x)' --frequency w --order 0`,
		Args: takes(0, 0, "no argument beside its flags"),
	}
	p := a.newProblemFlags(command).withTerms().withKinds().withDrive()
	order := command.Flags().Int("order", defaultMagnusOrder, "derive through the power `N` of h or of 1/w")
	format := addFormat[report.Magnus](command)
	command.RunE = a.action(func(w io.Writer, _ []string) {
		if !p.hasTerms() {
			if p.given("frequency", "gauge", "set", "dim", "particles", "positions", "momenta") {
				fault.Raisef("the series of a general A(t) takes only --order; give terms for the other flags")
			}
			report.Write(a.ctx, w, format.value, report.GeneralMagnus(fault.Must(magnus.General(a.ctx, *order))))
			return
		}
		system := p.drivenSystem(0)
		if system.Space().Dim == 0 && report.Named(format.value).NeedsComponents {
			p.console.note("this format needs components, so the series is that of dimension 1; --dim chooses another")
			system = fault.Must(system.With(bracket.Dim(1)))
		}
		series := fault.Must(magnus.Derive(a.ctx, system, *order, p.magnusOptions()))
		report.Write(a.ctx, w, format.value, report.Magnus{Series: series})
	})
	return command
}

// verifyMagnus checks the series of the command magnus.
func (r *verifyFlags) verifyMagnus(args []string) (report.Result, *verify.Report) {
	others := []string{
		"scheme", "scheme-file", "mirror", "share", "complex", "nest", "rule", "tableau", "step-name", "state", "shear",
		"improve", "process", "small", "claim", "time", "steps", "curvature", "temperature", "noise",
	}
	if at := slices.IndexFunc(others, func(flag string) bool { return r.given(flag) }); at >= 0 {
		fault.Raisef("the series of magnus is checked over one step or period, with no method and no --%s", others[at])
	}
	if len(args) > 0 || !r.hasTerms() {
		fault.Raisef("the series of magnus is checked on terms that hold t, and takes no scheme")
	}
	if r.given("frequency") && r.given("t0") || r.given("operator") && r.given("x0") {
		fault.Raisef("a period starts at t = 0, and operators start from a random state")
	}
	system := r.drivenSystem(r.drivenDimension())
	opts := verify.MagnusOptions{Options: r.magnusOptions(), Order: defaultMagnusOrder, Run: r.opts}
	if r.given("order") {
		opts.Order = r.cut
	}
	if system.Space().Dim == 0 {
		system = fault.Must(system.With(bracket.Dim(1)))
	}
	frequency := fault.Must(magnus.Derive(r.ctx, system, 0, opts.Options)).Frequency
	defaults := slices.DeleteFunc(fault.Must(verify.DrivenDefaults(system)), func(setting string) bool {
		return reader.SetName(setting) == frequency
	})
	system = fault.Must(system.With(bracket.Set(defaults...)))
	if !r.given("frequency") {
		opts.StartTime = r.console.number("t0", cmp.Or(r.t0, "1"))
	}
	if r.given("x0", "p0", "s0") {
		start, _ := r.start(system)
		opts.Run.Start = &start
	}
	result := fault.Must(verify.RunMagnus(r.ctx, system, opts))
	return report.MagnusVerification{System: system, Frequency: frequency, Defaults: defaults, Report: result}, result
}

// drivenDimension is the length of the start, for contact terms that hold in any dimension.
func (r *verifyFlags) drivenDimension() int {
	if r.kind().flag != "" || !r.given("x0") || r.given("dim", "particles") {
		return 0
	}
	return len(r.numbers("x0", r.x0))
}

// auditCommutatorFree is the command order with --magnus.
func (f *orderFlags) auditCommutatorFree(w io.Writer, args []string) {
	hasMethod := len(args) > 0 || f.given("scheme", "scheme-file", "rule", "tableau", "mirror")
	if hasMethod || f.hasTerms() || f.given("tolerance", "small") {
		fault.Raisef("--magnus takes a file with the arrays c and A, and beside it only --set and --expect-order")
	}
	if f.expectedEmbedded > 0 {
		fault.Raisef(noEmbeddedMethod)
	}
	source := f.magnus
	if !strings.HasPrefix(source, "@") && !strings.ContainsAny(source, "=[") {
		source = "@" + source
	}
	var m *rule.CommutatorFree
	f.readProgram(source, func(text string) {
		m = fault.Must(rule.ParseCommutatorFree(text, f.definitions(f.settings)...))
	})
	for _, warning := range m.Warnings() {
		f.console.warn("scheme, " + warning)
	}
	o := report.CommutatorFreeOrder{Accuracy: fault.Must(m.Order(f.ctx))}
	o.Exponentials, o.Nodes = m.Size()
	report.Write(f.ctx, w, f.format.value, o)
	expect("the order", o.Order, f.expected)
}
