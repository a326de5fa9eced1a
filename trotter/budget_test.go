package trotter_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/trotter"
)

func TestLoneOperatorIsSplitIntoItsStrings(t *testing.T) {
	lone := Must(bracket.NewOperators([]string{"H=X0 X1+Z0+Z1"}))
	byHand := Must(bracket.NewOperators([]string{"A=X0 X1", "B=Z0", "C=Z1"}))
	goal := trotter.Goal{Time: 10, Tolerance: 1e-3}
	steps := Must(trotter.Steps(t.Context(), lone, scheme.Strang(), goal)).Steps
	terms := map[string]*mat.Dense{"A": generator("XX", 1), "B": generator("ZI", 1), "C": generator("IZ", 1)}
	var whole mat.Dense
	whole.Add(terms["A"], terms["B"])
	whole.Add(&whole, terms["C"])
	passes := func(steps float64) bool {
		return distance(product(scheme.Strang(), byHand.Names(), terms, 10/steps, int(steps)), exponential(&whole, 10)) < 1e-3
	}
	Equal(t, "the fewest steps", true, passes(steps) && !passes(steps-1))

	type results struct {
		guess, bound, steps float64
		circuit             string
	}
	of := func(system *bracket.System) results {
		var circuit strings.Builder
		Equal(t, "error", nil, trotter.Circuit(&circuit, system, scheme.Strang(), 0.1, 2))
		guess, _, err := trotter.Guess(t.Context(), system, scheme.Strang(), goal)
		Equal(t, "error", nil, err)
		budget := Must(trotter.Assess(t.Context(), system, scheme.Strang(), nil, goal))
		return results{guess, budget.Bound.Constant, budget.Count.Steps, circuit.String()}
	}
	if got, want := of(lone), of(byHand); got != want {
		t.Errorf("the lone operator gives %+v, and its strings %+v", got, want)
	}
}

func TestCommutingStringsStayOneTerm(t *testing.T) {
	system := Must(bracket.NewOperators([]string{"H=Z0 Z1+Z0+Z1"}))
	count := Must(trotter.Steps(t.Context(), system, scheme.Strang(), trotter.Goal{Time: 10, Tolerance: 1e-3}))
	Equal(t, "steps and exponentials", [2]float64{1, 3}, [2]float64{count.Steps, count.Exponentials})
}

func TestSchemeWithoutABoundGetsAnEstimate(t *testing.T) {
	system, goal := Must(bracket.NewOperators([]string{"A=X0", "B=Z0"})), trotter.Goal{Time: 3, Tolerance: 1e-6}
	budget := Must(trotter.Assess(t.Context(), system, Must(scheme.Parse("chin4a")), nil, goal))
	Equal(t, "unproved", true, budget.Count == nil && budget.Obstacle != "")
	power := len(budget.Sizes) - 1
	errorAt := func(steps float64) float64 { return 3 * budget.Sizes[power] * math.Pow(3/steps, float64(power)) }
	Equal(t, "fewest", true, errorAt(budget.Estimate) <= 1e-6 && errorAt(budget.Estimate-1) > 1e-6)
}

func TestCircuitDeclaresIdleQubits(t *testing.T) {
	var circuit strings.Builder
	system := Must(bracket.NewOperators([]string{`H=[("IIXX",1),("IIZI",1)]`}))
	Equal(t, "error", nil, trotter.Circuit(&circuit, system, scheme.Strang(), 0.1, 1))
	Equal(t, "four qubits", true, strings.Contains(circuit.String(), "qubit[4] q;"))
}
