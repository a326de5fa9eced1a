package bracket_test

import (
	"errors"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// The classes are those of sec:subflows.
func TestClasses(t *testing.T) {
	for term, want := range map[string]bracket.Class{
		"|p|^2/2": bracket.Strict, "f(x)*p^3": bracket.Strict, "gamma*s": bracket.Prolonged, "s^2*x*p": bracket.Prolonged,
		"3*s/t": bracket.Prolonged, "s*p·∇f": bracket.Prolonged, "alpha*|p|^2*s": bracket.Other, "p1*p2*s": bracket.Other, "s*p_t^2": bracket.Other,
	} {
		Equal(t, term, want, Must(bracket.New([]string{"A=" + term})).Terms()[0].Class)
	}
}

// The expected fields are eq:master_eom and the proof of prop:lift.
func TestVectorFieldOfTheLift(t *testing.T) {
	system := Must(bracket.Master("p^2/2", "f(x)", "beta(t)*s"))
	Equal(t, "coordinates", []string{"x", "t", "p", "p_t", "s"}, system.Space().Coordinates())
	var want []algebra.Expr
	for _, text := range []string{"p", "1", "-f'(x) - beta(t)*p", "-beta'(t)*s - beta(t)*p_t", "p^2/2 - f(x) - beta(t)*s"} {
		want = append(want, Must(algebra.Parse(text)))
	}
	Equal(t, "field", want, Must(system.Space().VectorField(system.Hamiltonian())))
}

func TestTimeIsLiftedOnce(t *testing.T) {
	Equal(t, "H", Must(algebra.Parse("p^2/2 + x*t + s/t + p_t")), Must(bracket.Master("p^2/2", "x*t", "s/t")).Hamiltonian())
	Equal(t, "H with p_t given", Must(algebra.Parse("p^2/2 + p_t + s/t")), Must(bracket.Master("p^2/2+p_t", "0", "s/t")).Hamiltonian())
}

func TestDimensionIsImplied(t *testing.T) {
	for potential, want := range map[string]int{"f(x)": 0, "|x|^2": 0, "x^2": 1, "f'(x)^2": 1, "f(x1,x3)": 3} {
		Equal(t, potential, want, Must(bracket.Master("|p|^2/2", potential, "s")).Space().Dim)
	}
	_, err := bracket.Master("p^2/2", "f(x)", "0", bracket.Dim(2))
	Fails(t, "p^2 in two dimensions", err, "term K, column 1: this is a vector")
	_, err = bracket.Space{Dim: 2}.Bracket(Must(algebra.Parse("p^2")), Must(algebra.Parse("x1")))
	Fails(t, "a bracket across spaces", err, "p is a vector in this space")
}

func TestBracketsInVectorNotationExpandToThoseInComponents(t *testing.T) {
	Property(t, 40, func(t *rapid.T) {
		a, b := Must(algebra.Parse(Sum(t, 2, VectorFactors...))), Must(algebra.Parse(Sum(t, 2, VectorFactors...)))
		general, dim := Must(bracket.Space{}.Bracket(a, b)), Pick(t, 1, 2)
		if err := algebra.Compare(Must(general.Components(dim)), Must(bracket.Space{Dim: dim}.Bracket(a, b))); err != nil {
			t.Fatal(err)
		}
	})
}

func TestAFalseIdentityFailsWithItsResidual(t *testing.T) {
	_, err := bracket.Check("{gamma*s, G(x,p)} = gamma*p·∇_p G(x,p)")
	var mismatch *algebra.Mismatch
	if !errors.As(err, &mismatch) || mismatch.Witness == "" {
		t.Fatalf("got %v, want a mismatch with a witness", err)
	}
	Equal(t, "residual", "-gamma*G(x, p)", mismatch.Residual.String())
}

func FuzzCheck(f *testing.F) {
	for _, seed := range []string{"{gamma*s, G(x,p)} = 0", "ddt(|p|^2, f(x)+s) = sin(s)^2", "{p·M·p,f(x)} = 1/(1+t)"} {
		f.Add(seed, "f(x)=|x|^2")
	}
	f.Fuzz(func(t *testing.T, identity, setting string) {
		if len(identity)+len(setting) > 120 {
			t.Skip()
		}
		if _, err := bracket.Check(identity, bracket.Set(setting)); err != nil {
			Equal(t, "the error is empty", false, err.Error() == "")
		}
	})
}

func ExampleCheck() {
	// In a test: if _, err := bracket.Check(…); err != nil { t.Error(err) }
	_, err := bracket.Check("{gamma*s, p^2/2} = gamma*p^2/2")
	fmt.Println(err)
	_, err = bracket.Check("{gamma*s, p^2/2} = gamma*p^2")
	var mismatch *algebra.Mismatch
	if errors.As(err, &mismatch) {
		fmt.Println("residual:", mismatch.Residual)
	}
	// Output:
	// <nil>
	// residual: -gamma*p^2/2
}

func ExampleEvaluate() {
	value, _, _ := bracket.Evaluate("{K,{K,V}}", bracket.Set("K=|p|^2/2", "V=f(x)"))
	fmt.Println(value)
	// Output: f''(p,p)
}
