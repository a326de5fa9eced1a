package commands

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/numeric"
)

var kindFlags = []string{"field", "poisson", "operator"}

// withKinds adds the flags of the systems that are not contact ones.
func (p *problemFlags) withKinds() *problemFlags {
	flags := p.command.Flags()
	flags.StringArrayVar(&p.fields, "field", nil, "a vector field as `NAME: u' = EXPR; …`; repeat it, the outermost first")
	flags.StringArrayVar(&p.brackets, "poisson", nil, "a Poisson bracket as `{u,v} = EXPR`, for the terms of --term; repeat it")
	flags.StringArrayVar(&p.operators, "operator", nil, "a sum of Pauli strings as `NAME=EXPR`, or NAME=@FILE; repeat it, the outermost first")
	return p
}

func (p *problemFlags) isContact() bool { return !p.given(kindFlags...) }

// kindTexts returns what the flags of the other kinds say, with the files read.
func (p *problemFlags) kindTexts() (fields, brackets, operators []string) {
	for _, field := range p.fields {
		if name, equations, ok := strings.Cut(field, ":"); ok && strings.HasPrefix(strings.TrimSpace(equations), "@") {
			field = name + ":" + p.text(strings.TrimSpace(equations))
		}
		fields = append(fields, p.text(field))
	}
	for _, text := range p.brackets {
		brackets = append(brackets, p.text(text))
	}
	return fields, brackets, p.definitions(p.operators)
}

func (p *problemFlags) readOtherKind(extra []string) *bracket.System {
	kind := kindFlags[slices.IndexFunc(kindFlags, func(flag string) bool { return p.given(flag) })]
	for _, other := range append([]string{"kinetic", "potential", "damping", "hamiltonian", "positions", "momenta", "dim", "term", "s0", "p0"}, kindFlags...) {
		if p.given(other) && other != kind && !(kind == "poisson" && other == "term") {
			fault.Raisef("--%s and --%s are for different kinds of systems, and cannot stand together", kind, other)
		}
	}
	opts := []bracket.Option{bracket.Set(append(p.definitions(p.settings), extra...)...), bracket.OnWarning(p.console.warn)}
	fields, brackets, operators := p.kindTexts()
	switch {
	case fields != nil:
		return fault.Must(bracket.NewFields(fields, opts...))
	case len(operators) > 0:
		return fault.Must(bracket.NewOperators(operators, opts...))
	case p.terms == nil:
		fault.Raisef("--poisson gives the brackets; give the parts of the Hamiltonian with --term, as in --term A=m1^2/2")
	}
	return fault.Must(bracket.NewPoisson(brackets, p.definitions(p.terms), opts...))
}

// trotterBudget bounds the error of a step on operators. The steps for a time need the bound, so then its lack is an error.
func (a *app) trotterBudget(series *modified.Series, time, tolerance float64) *report.Budget {
	b := &report.Budget{Time: time, Tolerance: tolerance}
	for k := range series.Order() + 1 {
		b.Sizes = append(b.Sizes, series.Size(k))
	}
	bound, err := series.ErrorBound(a.ctx)
	fault.Check(a.ctx.Err())
	switch {
	case err != nil && tolerance > 0:
		fault.Raise(err)
	case err != nil:
		b.Obstacle = err.Error()
	case tolerance > 0:
		b.Steps = bound.Steps(time, tolerance)
	}
	b.Constant, b.Power = bound.Constant, bound.Power
	return b
}

// plainStart returns the initial state of a field or a Poisson system, by default all ones, and its time.
func (r *runFlags) plainStart(names []string) (z numeric.State, time float64) {
	clock := slices.Index(names, "t")
	if r.given("t0") {
		time = number("t0", r.t0)
	} else if clock >= 0 {
		time = 1
	}
	z.X = slices.Repeat([]float64{1}, len(names))
	if clock >= 0 {
		z.X[clock] = time
	}
	if r.given("x0") {
		z.X = r.numbers("x0", r.x0)
	}
	if clock >= 0 && len(z.X) == len(names)-1 {
		z.X = slices.Insert(z.X, clock, time)
	}
	if len(z.X) != len(names) {
		fault.Raisef("--x0 has %d components, and the coordinates are %s", len(z.X), strings.Join(names, ", "))
	}
	if clock >= 0 && r.given("t0") && z.X[clock] != time {
		fault.Raisef("--x0 and --t0 give different times")
	}
	if clock >= 0 {
		time = z.X[clock]
	}
	return z, time
}

func writeRow(w io.Writer, row []byte, values []float64) []byte {
	row = row[:0]
	for _, v := range values {
		row = append(strconv.AppendFloat(row, v, 'g', -1, 64), ',')
	}
	row[len(row)-1] = '\n'
	fault.Must(w.Write(row))
	return row
}
