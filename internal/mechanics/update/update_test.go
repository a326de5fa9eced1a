package update

import (
	"errors"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func poly(text string) ring.Poly { return bridge.Poly(Must(algebra.Parse(text))) }

func assignment(target, value string) Statement {
	return Statement{Targets: []*ring.Gen{ring.Symbol(target)}, Values: []ring.Poly{poly(value)}, Text: value}
}

// implicitEuler solves y = x + h·field(y).
func implicitEuler(field string) *Program {
	equation := assignment("y", "x+h*("+field+")")
	equation.IsImplicit = true
	return &Program{State: []*ring.Gen{ring.Symbol("x")}, Statements: []Statement{equation, assignment("x", "y")}}
}

func TestStatementsActInOrder(t *testing.T) {
	defer ring.Begin().End(nil)
	p := &Program{
		State:      []*ring.Gen{ring.Symbol("x"), ring.Symbol("v")},
		Noise:      []*ring.Gen{ring.Symbol("xi")},
		Statements: []Statement{assignment("v", "v-h*x^3+xi"), assignment("x", "x+h*v")},
	}
	Equal(t, "composed", true, p.Composed()[0].Equal(poly("x+h*(v-h*x^3+xi)")))
	stepper, z := NewStepper(p, program.Float64{}, 0.5), []float64{2, 1}
	stepper.Draw = func() float64 { return 0.25 }
	Equal(t, "error", nil, stepper.Step(z))
	Equal(t, "state", []float64{0.625, -2.75}, z)
}

func TestImplicitStatementIsSolved(t *testing.T) {
	defer ring.Begin().End(nil)
	const h, x = 0.5, 3.0
	z := []float64{x}
	Equal(t, "error", nil, NewStepper(implicitEuler("-y^2"), program.Float64{}, h).Step(z))
	Equal(t, "the root next to x", (math.Sqrt(1+4*h*x)-1)/(2*h), z[0], cmpopts.EquateApprox(1e-15, 0))

	tangent := implicitEuler("-c*y").Tangent(func(_ int, entry ring.Poly) ring.Poly { return entry }, func(ring.Poly) {})
	Equal(t, "tangent", true, zero.Proved(tangent[0][0].Sub(poly("1/(1+c*h)"))))
}

func TestEquationWithoutARootFailsAtItsStatement(t *testing.T) {
	defer ring.Begin().End(nil)
	err := NewStepper(implicitEuler("y^2"), program.Float64{}, 0.5).Step([]float64{3})
	var failure *flow.Failure
	Equal(t, "unsolved", true, errors.Is(err, errUnsolved))
	Equal(t, "place", true, errors.As(err, &failure) && failure.Step == 1 && failure.Stage == 1)
}
