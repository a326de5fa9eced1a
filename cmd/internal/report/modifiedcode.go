package report

import (
	"context"
	"io"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Languages lists those in which H̃ can be written as functions.
func (*Modified) Languages() []codegen.Language {
	return []codegen.Language{codegen.Go, codegen.C, codegen.Python}
}

// Code writes functions for H̃, its rate and its vector field, as far as the kind of system has them.
func (m *Modified) Code(_ context.Context, w io.Writer, language codegen.Language) {
	if slices.ContainsFunc(m.Splitting.Polys(), ring.Poly.IsComplex) {
		fault.Raisef("code is written for real weights; the formats sympy and mathematica take complex ones")
	}
	header, leading, functions := layoutOf(m.System).functions(m)
	codegen.Write(w, language, append(m.header(), header...), m.user().Name, leading, functions)
}

// sum returns H̃ as one polynomial in h.
func (m *Modified) sum() ring.Poly {
	var sum ring.Builder
	for k, p := range m.hamiltonian() {
		sum.Add(p.Mul(contact.Step.Poly().Pow(k)))
	}
	return sum.Poly()
}

func (m *Modified) arguments() []*ring.Gen {
	return append(splitting.StructureOf(m.user()).Coordinates(), contact.Step)
}

// byGeneralFormula lets a function evaluate a general formula by derivatives of the terms as they were typed.
func (m *Modified) byGeneralFormula(
	f codegen.Function, build func(*general.Evaluator) []program.Node,
) codegen.Function {
	if m.Form != nil {
		f.Outputs = append(m.weights(), splitting.Whole(m.Original))
		f.Build = func(b *program.Builder) []program.Node { return build(m.Form.In(b)) }
	}
	return f
}

// scalarFunction returns the function that gives one scalar.
func (m *Modified) scalarFunction(name, comment string, scalar ring.Poly) codegen.Function {
	f := codegen.Function{Name: name, Comment: comment, Outputs: []ring.Poly{scalar}}
	return m.byGeneralFormula(f, func(e *general.Evaluator) []program.Node { return []program.Node{e.Scalar(scalar)} })
}

func (m *Modified) energyFunction() codegen.Function {
	return m.scalarFunction("hamiltonian", "is the modified Hamiltonian for the step h.", m.sum())
}

func (m *Modified) fieldFunction() codegen.Function {
	names := m.user().Coordinates()
	comment := "gives the time derivatives of " + shortList(names) + " along its flow."
	f := codegen.Function{Name: "vector_field", Comment: comment, List: true}
	if m.Form == nil {
		f.Outputs = flow.NewSpace(m.System).Field(m.sum())[:len(names)]
	}
	return m.byGeneralFormula(f, func(e *general.Evaluator) []program.Node { return e.Field(m.sum())[:len(names)] })
}
