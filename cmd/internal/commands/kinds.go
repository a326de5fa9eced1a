package commands

import (
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/numeric"
)

// kind is how the command line reads and runs one kind of system.
type kind struct {
	// flag selects the kind, and is "" for contact terms.
	// It excludes the flags of the others, except those that it shares.
	flag   string
	shares []string
	// read takes a scheme, which may be the zero value, and a dimension, which may be 0.
	read func(p *problemFlags, s scheme.Scheme, dim int, extra []string) *bracket.System
	// evaluate reads a formula that may name the terms, and check proves an identity between such.
	evaluate func(p *problemFlags, formula string) report.Formula
	check    func(p *problemFlags, identity string) (report.Proof, error)
	// dimension is that of a run, start its first state and time, and orbit what it writes.
	dimension func(r *runFlags, s scheme.Scheme) int
	start     func(r *runFlags, system *bracket.System) (numeric.State, float64)
	orbit     func(system *bracket.System) orbitLayout
	// choose writes the cheapest of the named schemes, or of all, for a tolerance.
	choose func(r *runFlags, w io.Writer, format string, names []string, tolerance float64)
	// circuit, if set, stands in place of the code that runs a scheme.
	circuit func(o *orbitFlags, args []string) report.Stepper
	// orderOfReport, if set, may choose how far a derivation goes that has no --order.
	orderOfReport func(f *modifiedFlags, m *report.Modified) (order int, isChosen bool)
	// complete adds the kind's own parts to a derivation.
	complete func(f *modifiedFlags, m *report.Modified, format report.Format)
}

// constructor makes a system from the flags of its kind.
type constructor func(p *problemFlags, opts ...bracket.Option) (*bracket.System, error)

// otherKind fills in what the kinds that name their own coordinates have in common.
func otherKind(flag string, construct constructor, shares ...string) kind {
	k := kind{
		flag:     flag,
		shares:   shares,
		start:    (*runFlags).plainStart,
		orbit:    newPlainOrbit,
		choose:   (*runFlags).chooseByOrbit,
		complete: (*modifiedFlags).refuseOthers,
	}
	k.read = func(p *problemFlags, _ scheme.Scheme, _ int, extra []string) *bracket.System {
		settings := append(p.definitions(p.settings), extra...)
		return fault.Must(construct(p, p.withTime(bracket.Set(settings...), bracket.OnWarning(p.console.warn))...))
	}
	k.evaluate = func(p *problemFlags, formula string) report.Formula {
		system := k.read(p, scheme.Scheme{}, 0, nil)
		return report.Formula{Value: fault.Must(system.Evaluate(formula)), System: system, Bars: true}
	}
	k.check = func(p *problemFlags, identity string) (report.Proof, error) {
		system := k.read(p, scheme.Scheme{}, 0, nil)
		return report.Proof{Space: system.Space()}, system.Check(identity)
	}
	k.dimension = func(*runFlags, scheme.Scheme) int { return 0 }
	return k
}

// otherKinds is the table of the kinds beside contact terms.
func otherKinds() []kind {
	return []kind{
		otherKind("field", (*problemFlags).readFields),
		otherKind("poisson", (*problemFlags).readPoisson, "term"),
		operatorKind(),
	}
}

// contactFlags describe contact terms and their start.
var contactFlags = []string{
	"kinetic", "potential", "damping", "hamiltonian", "positions", "momenta", "dim", "particles", "term", "s0", "p0",
}

// kind returns the one that the flags ask for.
func (p *problemFlags) kind() kind {
	kinds := otherKinds()
	chosen := slices.IndexFunc(kinds, func(k kind) bool { return p.given(k.flag) })
	if p.given("split") && !p.given("operator") {
		fault.Raisef("--split is for --operator")
	}
	if chosen < 0 {
		return contactKind()
	}
	k := kinds[chosen]
	excluded := slices.Clone(contactFlags)
	for _, other := range kinds {
		excluded = append(excluded, other.flag)
	}
	for _, other := range excluded {
		if p.given(other) && other != k.flag && !slices.Contains(k.shares, other) {
			fault.Raisef("--%s and --%s are for different kinds of systems, and cannot stand together", k.flag, other)
		}
	}
	return k
}

// withKinds adds the flags of the systems that are not contact ones.
func (p *problemFlags) withKinds() *problemFlags {
	flags := p.command.Flags()
	flags.StringArrayVar(&p.fields, "field", nil,
		"a vector field as `NAME: u' = EXPR; …`; repeat it, the outermost first")
	flags.StringArrayVar(&p.brackets, "poisson", nil,
		"a Poisson bracket as `{u,v} = EXPR`, for the terms of --term; repeat it")
	flags.StringArrayVar(&p.operators, "operator", nil,
		"a sum of Pauli strings as `NAME=EXPR`, or NAME=@FILE; repeat it, the outermost first")
	ways := list.Map(bracket.Splittings(), func(how bracket.Splitting) string { return string(how) })
	p.split = addChoice(p.command, "split", "cut the operators into terms anew", ways...)
	flags.Lookup("split").DefValue = "" // without the flag, the operators stay as they are
	return p
}

func (p *problemFlags) readFields(opts ...bracket.Option) (*bracket.System, error) {
	var fields []string
	for _, field := range p.fields {
		name, equations, isNamed := strings.Cut(field, ":")
		equations = strings.TrimSpace(equations)
		if isNamed && strings.HasPrefix(equations, "@") {
			field = name + ":" + p.text(equations)
		}
		fields = append(fields, p.text(field))
	}
	return bracket.NewFields(fields, opts...)
}

func (p *problemFlags) readPoisson(opts ...bracket.Option) (*bracket.System, error) {
	if p.terms == nil {
		fault.Raisef("--poisson gives the brackets; " +
			"give the parts of the Hamiltonian with --term, as in --term A=m1^2/2")
	}
	var brackets []string
	for _, text := range p.brackets {
		brackets = append(brackets, p.text(text))
	}
	return bracket.NewPoisson(brackets, p.definitions(p.terms), opts...)
}
