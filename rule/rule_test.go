package rule

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
)

var equal = testkit.Equal[string]

func ExampleDerive() {
	momentum, _ := Parse("b = mu*b + ∇f(x); x = x - h*b", Options{})
	series, _ := Derive(context.Background(), momentum, 1)
	fmt.Println(series.Slaved, series.Conditions)
	fmt.Println(series.Collected(series.Loss[1]))
	// Output:
	// [b] [|mu| < 1]
	// (mu + 1)*|∇f|^2/(4*(1 - mu)^3)
}

func TestGoldenRules(t *testing.T) {
	for _, c := range testkit.Cases[struct {
		Name, Structure string
		Args, Slaved    []string
		Expected        []map[string]string
	}](t, "rules.json") {
		for _, useEngine := range []bool{true, false} {
			job := ring.Begin()
			series := derive(t.Context(), testkit.Must(Parse(c.Args[2], Options{})), len(c.Expected)-1, useEngine)
			job.End(nil)
			equal(t, c.Name, fmt.Sprint(c.Slaved, c.Structure), fmt.Sprint(series.Slaved, string(series.Structure)))
			testkit.Equal(t, c.Name+" is proved", c.Structure != "", series.Proved)
			for k, velocities := range c.Expected {
				for i, name := range series.Coordinates {
					testkit.Equal(t, fmt.Sprint(c.Name, k, name), nil, algebra.Compare(series.Field[k][i], testkit.Must(algebra.Parse(velocities[name]))))
				}
			}
		}
	}
}

// The rule is expanded by Lie derivatives here, which share nothing with the engine that expands the scheme.
func TestSchemesWrittenAsRulesHaveTheirHamiltonian(t *testing.T) {
	defer ring.Begin().End(nil)
	for _, entry := range scheme.Catalogue() {
		s := testkit.Must(scheme.Parse(entry.Name))
		stages, err := s.Stages([]string{"V", "K"})
		isPlain := func(stage scheme.Stage) bool {
			return len(stage.Term) == 1 && len(bridge.Poly(stage.Weight).Gens()) == 0
		}
		if err != nil || slices.ContainsFunc(stages, func(stage scheme.Stage) bool { return !isPlain(stage) }) {
			continue
		}
		for dim, force := range []string{"∇f(x)", "f'(x)"} {
			var lines []string
			for _, stage := range stages {
				lines = append(lines, fmt.Sprintf(map[string]string{"K": "x += (%v)*h*p", "V": "p -= (%v)*h*" + force}[stage.Term], stage.Weight))
			}
			want := testkit.Must(modified.Derive(t.Context(), testkit.Must(bracket.Master("|p|^2/2", "f(x)", "0", bracket.Dim(dim))), s, 2))
			got := derive(t.Context(), testkit.Must(Parse(strings.Join(lines, "\n"), Options{})), 2, false)
			for k, h := range got.Hamiltonian[:3] {
				testkit.Equal(t, fmt.Sprint(entry.Name, k), want.Hamiltonian(k).String(), testkit.Must(algebra.Parse(h.String())).String())
			}
			testkit.Equal(t, entry.Name+" is recognised", len(stages), len(strings.Fields(got.Splitting.Scheme.String())))
		}
	}
}

func TestEveryDimensionAgreesWithComponents(t *testing.T) {
	for _, name := range []string{"gd", "momentum", "nesterov", "proximal"} {
		anyDim := testkit.Must(Derive(t.Context(), testkit.Must(Parse(name, Options{})), 2))
		plane := testkit.Must(Derive(t.Context(), testkit.Must(Parse(name, Options{Dim: 2})), 2))
		for k := range 3 {
			// The product with p turns the vector into a scalar, which has components.
			job := ring.Begin()
			scalar := ring.Dim(2).Expand(ring.AnyDim.Dot(ring.Vector{bridge.Poly(anyDim.Field[k][0])}, ring.AnyDim.Variable("p")))
			testkit.Equal(t, fmt.Sprint(name, k), nil, algebra.Compare(plane.Field[k][0], bridge.Expr(scalar.Diff(ring.Symbol("p1")))))
			job.End(nil)
		}
	}
}

func TestTableauxAgreeWithTheirRulesAndTheirPublishedOrders(t *testing.T) {
	orders := map[string]int{
		"euler": 1, "implicit-euler": 1, "midpoint": 2, "implicit-midpoint": 2, "heun": 2, "trapezoid": 2, "ralston": 2,
		"kutta3": 3, "ssprk3": 3, "radau3": 3, "rk4": 4, "rk38": 4, "gauss4": 4, "dopri5": 5,
		"bs3": 3, "fehlberg45": 4, "cash-karp": 5, "verner6": 6,
	}
	derivative := regexp.MustCompile(`F('+|\^\(\d\))\(`)
	for _, name := range TableauNames() {
		tableau := testkit.Must(ParseTableau(name))
		testkit.Equal(t, name, orders[name], testkit.Must(tableau.Order(t.Context())).Order)
		scalar := testkit.Must(Derive(t.Context(), testkit.Must(tableau.On(nil)), 5))
		for k, terms := range testkit.Must(tableau.Series(t.Context(), 5)) {
			sum := "0"
			for _, term := range terms { // in one dimension a tree is the product of its nodes
				product := strings.NewReplacer(",", "*", "F)", "F(x))", "F,", "F(x)*").Replace(derivative.ReplaceAllString(term.Tree+")", "F$1(x)*("))
				sum += fmt.Sprintf("+(%v)*(%s", term.Coefficient, product)
			}
			testkit.Equal(t, fmt.Sprint(name, k), scalar.Field[k][0], testkit.Must(algebra.Parse(sum)))
		}
	}
	f := newForest()
	for range 13 {
		f.grow(false)
	}
	testkit.Equal(t, "Cayley's counts", []int{486, 32973}, []int{f.ends[9], f.ends[14] - f.ends[13]})
}

func BenchmarkTableauThroughNineNodes(b *testing.B) {
	tableau := testkit.Must(ParseTableau("rk4"))
	for b.Loop() {
		testkit.Must(tableau.Series(b.Context(), 8))
	}
}

// A spring or a weight decay puts the vector x itself into the trees.
func TestALinearForceBesideTheGradient(t *testing.T) {
	verlet := testkit.Must(Parse("p -= h/2*(∇f(x) + k*x); x += h*p; p -= h/2*(∇f(x) + k*x)", Options{}))
	got := testkit.Must(Derive(t.Context(), verlet, 4))
	want := testkit.Must(modified.Derive(t.Context(), testkit.Must(bracket.Master("|p|^2/2", "f(x) + k*|x|^2/2", "0")), scheme.Strang(), 4))
	equal(t, "structure", string(Symplectic), string(got.Structure))
	for k := range 5 {
		equal(t, fmt.Sprint("h^", k), want.Hamiltonian(k).String(), got.Hamiltonian[k].String())
	}
	// Barrett and Dherin's penalty is |∇L|²/4 for the whole loss L.
	decay := testkit.Must(Derive(t.Context(), testkit.Must(Parse("x -= h*(∇f(x) + c*x)", Options{})), 1))
	penalty, _, err := bracket.Evaluate("|∇f + c*x|^2/4")
	testkit.Equal(t, "error", nil, err)
	equal(t, "the penalty", penalty.String(), decay.Loss[1].String())
}
