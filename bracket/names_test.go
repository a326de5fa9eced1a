package bracket_test

import (
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestValuesSpeakTheUsersNames(t *testing.T) {
	swapped := Must(bracket.NewFields([]string{"A: x2' = -x1^3", "B: x1' = x2"}))
	at := map[string]float64{"x1": 2, "x2": 5}
	parts := swapped.Parts(swapped.Hamiltonian())
	Equal(t, "velocities", []float64{-8, 5}, []float64{Must(parts[0].Expr.Evaluate(at)), Must(parts[1].Expr.Evaluate(at))})

	pendulum := Must(bracket.Master("L^2/2", "p*sin(theta)", "0", bracket.Positions("theta"), bracket.Momenta("L")))
	h := pendulum.Hamiltonian()
	Equal(t, "by its own name", "p*cos(theta)", Must(h.Diff("theta")).String())
	Equal(t, "by the inner name", "p*cos(theta)", Must(h.Diff("x")).String())
	Equal(t, "the user's p is a parameter", "sin(theta)", Must(h.Diff("p")).String())
	Equal(t, "with a parsed formula", "p*sin(theta)", h.Sub(Must(algebra.Parse("L^2/2"))).String())
	Equal(t, "set", "L^2/2 + 2*sin(theta)", Must(h.Set("p=2")).String())
	Equal(t, "value", 4.5, Must(h.Evaluate(map[string]float64{"L": 3, "theta": 0, "p": 1})))

	spins := Must(bracket.NewOperators([]string{"A=-3 X0 + g*Z0/2", "B=Y0"}))
	Equal(t, "operator", "-3*X0 + Z0", Must(spins.Terms()[0].Expr.Set("g=2")).String())
	_, err := spins.Terms()[0].Expr.Mul(spins.Terms()[1].Expr)
	Fails(t, "a product of operators", err, "do not commute")

	vectors := Must(bracket.Master("|L|^2/2", "q·∇f", "0", bracket.Positions("q"), bracket.Momenta("L")))
	mixed := Must(bracket.NewFields([]string{"A: x' = x2*s", "B: x2' = -x"}))
	for _, e := range []algebra.Expr{h, spins.Hamiltonian(), swapped.Hamiltonian(), vectors.Hamiltonian(), mixed.Hamiltonian()} {
		var back algebra.Expr
		Equal(t, "unmarshalling", nil, back.UnmarshalText(Must(e.MarshalText())))
		Equal(t, "read back", e, back)
	}
}

func TestEachSystemHasItsOwnBracket(t *testing.T) {
	body := Must(bracket.NewPoisson([]string{"{u,v} = -u*v"}, []string{"A=u", "B=v"}))
	a, b := body.Terms()[0].Expr, body.Terms()[1].Expr
	Equal(t, "by the system", "-u*v", Must(body.Bracket(a, b)).String())
	Equal(t, "by its space", "-u*v", Must(body.Space().Bracket(a, b)).String())
	Equal(t, "of parsed formulas", "-u*v", Must(body.Bracket(Must(algebra.Parse("u")), Must(algebra.Parse("v")))).String())
	Equal(t, "u' along v", "-u*v", Must(body.Space().VectorField(b))[0].String())
}

func TestASystemKeepsAndTakesSettings(t *testing.T) {
	Equal(t, "kept", "2*x", Must(Must(bracket.Split("p^2/2+g*x", bracket.Set("g=2"))).Evaluate("g*x")).String())
	later := Must(Must(Must(bracket.Master("|p|^2/2", "k*|x|^2", "0")).Nest("K")).With(bracket.Dim(2), bracket.Set("k=3")))
	Equal(t, "afterwards", "p1^2/2 + p2^2/2 + 3*x1^2 + 3*x2^2", later.Hamiltonian().String())
	Equal(t, "nesting", []string{"K", "D", "V"}, later.Names())
}
