package commands

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/race"
	"github.com/bchcalc/bchcalc/trotter"
)

func operatorKind() kind {
	k := otherKind("operator", (*problemFlags).readOperators, "split")
	read := k.read
	k.read = func(p *problemFlags, s scheme.Scheme, dim int, extra []string) *bracket.System {
		system := read(p, s, dim, extra)
		if p.given("tolerance") && p.given("time") {
			pauli.CheckSize(system)
		}
		if p.isDriven {
			return system
		}
		swept := splitting.Swept(system, s)
		if swept != system {
			p.console.note("a lone operator is split into its strings; --split groups is the other way")
		}
		return swept
	}
	k.complete, k.orderOfReport = (*modifiedFlags).addBudget, (*modifiedFlags).orderBesideCount
	k.choose, k.circuit = (*runFlags).chooseProduct, (*orbitFlags).circuit
	return k
}

// bytesOfString is the least that a string takes in a long list.
const bytesOfString = 8

func (p *problemFlags) readOperators(opts ...bracket.Option) (*bracket.System, error) {
	texts := p.definitions(p.operators)
	if p.given("tolerance") && p.given("time") && len(strings.Join(texts, "")) > limit.Strings*bytesOfString {
		pauli.CheckSize(fault.Must(bracket.NewOperators(texts, opts...))) // before so many are split
	}
	if p.given("split") {
		opts = append(opts, bracket.SplitInto(bracket.Splitting(p.split.value)))
	}
	return bracket.NewOperators(texts, opts...)
}

// orderBesideCount leaves out the corrections of H̃ where only a count is asked for, and they would take longer.
func (f *modifiedFlags) orderBesideCount(m *report.Modified) (order int, isChosen bool) {
	if !f.given("time", "tolerance") || fault.Must(trotter.Affordable(f.ctx, m.System, m.Scheme)) {
		return 0, false
	}
	f.console.note("the corrections of H̃ are many, and left out; --order asks for them")
	return 0, true
}

// addBudget bounds the error of a step, and counts the steps for a time.
func (f *modifiedFlags) addBudget(m *report.Modified, format report.Format) {
	f.refuseSigma()
	var goal trotter.Goal
	if f.given("time", "tolerance", "initial") {
		if !f.given("time") || !f.given("tolerance") || !format.IsReport {
			fault.Raisef(budgetUsage)
		}
		goal.Time, goal.Tolerance = f.console.number("time", f.time), f.console.number("tolerance", f.tolerance)
		if goal.Tolerance <= 0 {
			fault.Raisef("--tolerance must be positive")
		}
		goal.Initial = f.initialBits()
	}
	if format.IsReport {
		m.Budget = (*report.Budget)(fault.Must(trotter.Assess(f.ctx, m.System, m.Scheme, m.Series, goal)))
	}
}

// initialBits takes the bits bare, as a list, or as a ket.
func (f *modifiedFlags) initialBits() string {
	isMark := func(r rune) bool { return strings.ContainsRune("|>⟩[](), _", r) }
	bits := strings.Join(strings.FieldsFunc(f.initial, isMark), "")
	if f.given("initial") && bits == "" {
		fault.Raisef("--initial takes a 0 or a 1 for each qubit, such as 1100")
	}
	if strings.HasPrefix(bits, "0") && strings.HasSuffix(bits, "1") && !strings.Contains(bits, "10") {
		f.console.warn("the first bit of --initial is qubit 0, so the last qubits are 1; Qiskit writes the reverse")
	}
	return bits
}

func (r *runFlags) chooseProduct(w io.Writer, format string, names []string, tolerance float64) {
	if r.given("split", "nest", "x0", "t0") {
		fault.Raisef("on operators, schemes tries each way to split, and takes no --split, --nest or start")
	}
	if r.isImproved() {
		fault.Raisef("on operators, schemes counts no improved products; the command modified counts the steps of one")
	}
	const notUnitary = "a Runge–Kutta method or a rule is no product of exponentials, so it has no circuit to count"
	if r.given("rule", "tableau") {
		fault.Raisef(notUnitary)
	}
	var schemes []scheme.Scheme
	typed := map[string]string{} // --mirror changes the name of a scheme
	for _, name := range names {
		if _, isTableau := race.NamedTableau(name); isTableau {
			fault.Raisef(notUnitary)
		}
		s := r.readScheme([]string{name})
		schemes, typed[s.String()] = append(schemes, s), name
	}
	products := report.Products{Goal: trotter.Goal{Time: r.console.number("time", r.time), Tolerance: tolerance}}
	system := r.readSystem(scheme.Scheme{}, 0)
	products.List = fault.Must(race.ChooseProduct(r.ctx, system, schemes, products.Goal))
	r.warnOfRoundedAngles(system, products.Goal)
	best := products.List[0]
	name := cmp.Or(typed[best.Name], best.Name)
	words := []string{"run", name, "--steps", fmt.Sprintf("%.0f", best.Steps), "--format", "qasm"}
	if best.Splitting != bracket.AsTyped {
		words = append(words, "--split", string(best.Splitting))
	}
	products.Command = r.commandLine(words)
	report.Write(r.ctx, w, format, products)
}

// warnOfRoundedAngles finds a tolerance that the proof reaches with exact angles, and a circuit may not.
func (r *runFlags) warnOfRoundedAngles(system *bracket.System, goal trotter.Goal) {
	const ofAngle, negligible = 4e-16, 0.1
	formula := pauli.New(splitting.Bind(system, scheme.LieTrotter()))
	rounding := ofAngle * formula.Hamiltonian().Size() * formula.Unit * math.Abs(goal.Time)
	if rounding > negligible*goal.Tolerance {
		r.console.warn(fmt.Sprintf("the counts hold for exact angles; those of a circuit are rounded to 16 digits, "+
			"which can add about %.0e", rounding))
	}
}

func (o *orbitFlags) circuit(args []string) report.Stepper {
	s := o.readScheme(args)
	system := o.readSystem(s, 0)
	o.bind(system, s, args)
	s = o.improved(method.Scheme{System: system, Scheme: s}).(method.Scheme).Scheme
	if !o.given("steps", "step", "time") {
		o.console.note(fmt.Sprintf("the circuit has %d steps of %s; --time and --steps choose others",
			defaultSteps, defaultStep))
	}
	step, steps := o.schedule()
	return report.Stepper{Circuit: func(w io.Writer) error { return trotter.Circuit(w, system, s, step, steps) }}
}
