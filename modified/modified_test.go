package modified_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/internal/testkit/reference"
	"github.com/bchcalc/bchcalc/modified"
)

var ctx = context.Background()

func master(damping string, opts ...bracket.Option) *bracket.System {
	return Must(bracket.Master("|p|^2/2", "f(x)", damping, opts...))
}

func derive(system *bracket.System, text string, order int) *modified.Series {
	return Must(modified.Derive(ctx, system, Must(scheme.Parse(text)), order))
}

func same(t Reporter, what string, want, got algebra.Expr) {
	t.Helper()
	if err := algebra.Compare(want, got); err != nil {
		t.Errorf("%s: %v", what, err)
	}
}

func TestGoldenHamiltonians(t *testing.T) {
	for _, c := range Cases[struct {
		Name, Scheme string
		Terms        map[string]string
		Dim, Order   int
		H            []string
	}](t, "modified.json") {
		var terms []string
		for name, text := range c.Terms {
			terms = append(terms, name+"="+text)
		}
		series := derive(Must(bracket.New(terms, bracket.Dim(c.Dim))), c.Scheme, c.Order)
		for k, text := range c.H {
			want, _, err := bracket.Evaluate(text, bracket.Dim(c.Dim))
			if err != nil {
				t.Fatal(err)
			}
			Equal(t, fmt.Sprint(c.Name, ", h^", k), want.String(), series.Hamiltonian(k).String())
			Equal(t, fmt.Sprint(c.Name, ", rate at h^", k), Must(want.Diff("s")), series.Rate(k))
		}
	}
}

func TestGoldenVectorNotation(t *testing.T) {
	for _, c := range Cases[struct {
		Scheme       string
		Order        int
		Coefficients [][]string
	}](t, "dimension-free.json") {
		series := derive(master("beta(x)*s"), c.Scheme, c.Order)
		for k, want := range c.Coefficients {
			terms, got := series.Hamiltonian(k).Terms(), []string{}
			slices.SortFunc(terms, func(a, b algebra.Term) int { return a.Coefficient.Cmp(b.Coefficient) })
			for _, term := range terms {
				got = append(got, term.Coefficient.RatString())
			}
			Equal(t, fmt.Sprint(c.Scheme, ", h^", k), want, got)
		}
	}
}

// The counts in components are FORM's; those in vector notation are from trees in Python.
func TestTermCounts(t *testing.T) {
	for dim, want := range [][]int{{3, 11, 61, 346, 2040, 12457}, {3, 11, 52, 220, 807, 2649, 7933, 22032, 57415}} {
		series, got := derive(master("beta(x)*s", bracket.Dim(dim)), "strang", 2*len(want)-2), []int{}
		for k := range series.Order() + 1 {
			if n := bridge.Poly(series.Hamiltonian(k)).Len(); n > 0 {
				got = append(got, n)
			}
		}
		Equal(t, fmt.Sprint("dimension ", dim), want, got)
	}
}

// Verlet on the oscillator has H̃ = asin(h/2)/(h/2) · (p²/√(1−h²/4) + x²√(1−h²/4))/2, and the
// coefficient of p² h^2n is (n!)²/(2·(2n+1)!). At order 60 this takes many primes.
func TestHighOrdersOfTheOscillator(t *testing.T) {
	series := derive(Must(bracket.Master("p^2/2", "x^2/2", "0")), "strang", 60)
	for n := int64(0); n <= 30; n++ {
		factorial := new(big.Int).MulRange(1, n)
		want := new(big.Rat).SetFrac(factorial.Mul(factorial, factorial), new(big.Int).MulRange(1, 2*n+1))
		Equal(t, fmt.Sprint("h^", 2*n), want.Quo(want, big.NewRat(2, 1)).String(), series.Hamiltonian(int(2 * n)).Terms()[0].Coefficient.String())
	}
}

func drawProblem(t *rapid.T, factors []string, opts ...bracket.Option) (*bracket.System, scheme.Scheme, []string) {
	names := Pick(t, []string{"A", "B"}, []string{"A", "B", "C"})
	var terms []string
	for _, name := range names {
		terms = append(terms, name+"="+Sum(t, 4-len(names), factors...))
	}
	system, s := Must(bracket.New(terms, opts...)), Must(scheme.Parse(StageList(t, names...)))
	if slices.ContainsFunc(system.Terms(), func(term bracket.Term) bool { return term.Expr.Equal(algebra.Expr{}) }) {
		t.Skip("a term cancels")
	}
	return system, s, terms
}

func TestEngineEqualsTheReferenceRoute(t *testing.T) {
	Property(t, 40, func(t *rapid.T) {
		const order = 3
		system, s, _ := drawProblem(t, Pick(t, ScalarFactors, VectorFactors[:8], []string{"x1", "p2", "s", "f(x1,x2)", "t", "p1"}))
		series, stages := Must(modified.Derive(ctx, system, s, order)), Must(s.Stages(system.Names()))
		values, flows := map[byte]ring.Poly{}, []reference.Flow{}
		for _, term := range system.Terms() {
			values[term.Name[0]] = bridge.Poly(term.Expr)
		}
		for _, stage := range stages {
			flows = append(flows, reference.Flow{Letter: stage.Term[0], Weight: bridge.Poly(stage.Weight)})
		}
		bracketOf := func(a, b ring.Poly) ring.Poly { return contact.Bracket(ring.Dim(system.Space().Dim), a, b) }
		for k, want := range reference.Step(flows, order+1).Log(order+1).Evaluate(order+1, values, bracketOf) {
			same(t, fmt.Sprint("plain route, h^", k), bridge.Expr(want), series.Hamiltonian(k))
		}

		// The fast Lie series, with contact brackets for its commutators, is a third route.
		lie := Must(Must(bch.Log(stages)).Expand(ctx, order+1, bch.Lyndon))
		var value func(index int) ring.Poly
		value = func(index int) ring.Poly {
			if left, right, ok := lie.Factors(index); ok {
				return bracketOf(value(left), value(right))
			}
			return values[lie.Member(index)[0]]
		}
		for k := range order + 1 {
			var sum ring.Builder
			for term := range lie.Terms(k + 1) {
				sum.Add(bridge.Poly(term.Coefficient).Mul(value(term.Index)))
			}
			same(t, fmt.Sprint("Lie series, h^", k), bridge.Expr(sum.Poly()), series.Hamiltonian(k))
		}
	})
}

func TestTheAdjointHasTheStepReversed(t *testing.T) {
	Property(t, 30, func(t *rapid.T) {
		system, s, _ := drawProblem(t, Pick(t, ScalarFactors, VectorFactors[:8]))
		series, adjoint := Must(modified.Derive(ctx, system, s, 3)), Must(modified.Derive(ctx, system, s.Adjoint(), 3))
		for k := range 4 {
			same(t, fmt.Sprint("h^", k), bridge.Expr(bridge.Poly(series.Hamiltonian(k)).Scale(ring.Integer(1-k%2*2))), adjoint.Hamiltonian(k))
		}
	})
}

func TestVectorNotationExpandsToComponents(t *testing.T) {
	compare := func(t Reporter, terms []string, s scheme.Scheme, dim, order int) {
		general := Must(modified.Derive(ctx, Must(bracket.New(terms)), s, order))
		components := Must(modified.Derive(ctx, Must(bracket.New(terms, bracket.Dim(dim))), s, order))
		for k := range order + 1 {
			same(t, fmt.Sprint(terms, dim, k), components.Hamiltonian(k), Must(general.Hamiltonian(k).Components(dim)))
		}
	}
	for dim := 1; dim <= 3; dim++ {
		for _, kinetic := range []string{"T(p)", "p·M·p/2", "sqrt(m^2+|p|^2)"} {
			compare(t, []string{"K=" + kinetic, "V=f(x)", "D=beta(x)*s"}, Must(scheme.Parse("K(1/3) V D K(2/3)")), dim, 5-dim)
		}
	}
	Property(t, 20, func(t *rapid.T) {
		_, s, terms := drawProblem(t, []string{"s", "|p|^2", "f(x)", "T(p)", "(p·∇f)", "w(f(x))", "t", "(x·p)"})
		compare(t, terms, s, Pick(t, 1, 2, 3), 2)
	})
}

// σ is the integral of ∂sH̃ along the flow of H̃, which gives a second route from H̃ alone.
func TestSigma(t *testing.T) {
	Property(t, 15, func(t *rapid.T) {
		const order = 2
		system, s, _ := drawProblem(t, Pick(t, ScalarFactors[:8], VectorFactors[:6]))
		series := Must(modified.Derive(ctx, system, s, order))
		var sum ring.Poly
		for k := range order + 1 {
			sum = sum.Add(bridge.Poly(series.Hamiltonian(k)).Mul(contact.Step.Poly().Pow(k)))
		}
		field, want := contact.NewField(ring.Dim(system.Space().Dim), sum), make([]ring.Poly, order+2)
		for n, term := 1, field.Rate; n <= order+1; n++ {
			parts := make([]ring.Poly, order+2-n)
			contact.ByStep(parts, 0, term)
			contact.ByStep(want, n, term)
			for term = (ring.Poly{}); len(parts) > 1; parts = parts[:len(parts)-1] {
				term = term.Add(field.Apply(parts[len(parts)-2].Mul(contact.Step.Poly().Pow(len(parts) - 2))).Over(n + 1))
			}
		}
		for k, got := range Must(series.Sigma(ctx)) {
			same(t, fmt.Sprint("h^", k), bridge.Expr(want[k]), got)
		}
	})
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		system *bracket.System
		scheme string
		order  int
		want   modified.Exactness
	}{
		{master("gamma*s"), "K V D", 1, modified.Exactness{Verdict: modified.AllOrders}}, // ex:strang_bch
		{master("beta(t)*s"), "strang", 2, modified.Exactness{Verdict: modified.AllOrders}},
		{Must(bracket.Master("p1^2/2", "f(x1)", "p2+r*s/x2")), "K D V", 2, modified.Exactness{Verdict: modified.AllOrders}},
		{Must(bracket.Master("0", "f(x)", "beta(x)*s")), "strang", 2, modified.Exactness{Verdict: modified.AllOrders}},
		{Must(bracket.New([]string{"A=s^2", "B=3*s^2"})), "A B", 2, modified.Exactness{Verdict: modified.AllOrders}},
		{master("beta(x)*s"), "strang", 4, modified.Exactness{Verdict: modified.No, Power: 2}},
		{master("beta(x)*s"), "yoshida4", 3, modified.Exactness{Verdict: modified.ThroughOrder, Power: 3}},
		{master("beta(x)*s"), "yoshida6", 6, modified.Exactness{Verdict: modified.No, Power: 6}},
		{master("s^2"), "K V D", 2, modified.Exactness{Verdict: modified.No, Power: 1}},
		// With p_t in a stage of its own, the damping is sampled, and the rate is no longer exact.
		{Must(bracket.New([]string{"A=p_t", "B=s/t"})), "strang", 2, modified.Exactness{Verdict: modified.No, Power: 2}},
	} {
		got := Must(derive(c.system, c.scheme, c.order).Exactness(ctx))
		Equal(t, "a proof is given", c.want.Verdict == modified.AllOrders, got.Proof != "")
		got.Proof = ""
		Equal(t, fmt.Sprint(c.system.Hamiltonian(), " by ", c.scheme), c.want, got)
	}
}

func TestAProofOfExactnessIsNeverWrong(t *testing.T) {
	proofs := 0
	Property(t, 150, func(t *rapid.T) {
		system, s, _ := drawProblem(t, Pick(t, []string{"x", "s", "p", "2", "3"}, []string{"t", "s", "f(x)", "2", "p_t"}, []string{"x", "s", "f(x)", "5"}))
		series := Must(modified.Derive(ctx, system, s, 4))
		if Must(series.Exactness(ctx)).Verdict == modified.AllOrders {
			proofs++
			for k := 1; k <= 4; k++ {
				same(t, fmt.Sprint("rate at h^", k), algebra.Expr{}, series.Rate(k))
			}
		}
	})
	Equal(t, "enough cases were proved", true, proofs > 20)
}

func TestFirstCorrections(t *testing.T) {
	first := func(system *bracket.System, text string) int {
		power, _ := Must(modified.Leading(ctx, system, Must(scheme.Parse(text)))).FirstCorrection()
		return power
	}
	for _, entry := range scheme.Catalogue() {
		if entry.NystromOrder > 0 {
			Equal(t, entry.Name+" without damping", entry.NystromOrder, first(master("0"), entry.Name))
		}
		if len(entry.Terms) == 2 {
			Equal(t, entry.Name, max(entry.Order, entry.NystromOrder), first(master("0"), entry.Name))
		} else if entry.Order <= 4 || strings.HasPrefix(entry.Name, "yoshida") {
			Equal(t, entry.Name, entry.Order, first(master("beta(x)*s", bracket.Dim(1)), entry.Name))
		}
	}
	rates := Must(modified.Derive(ctx, master("beta(x)*s"), Must(scheme.Parse("rate4")), 4))
	Equal(t, "rate4 at h²", true, zero.Size(bridge.Poly(rates.Rate(2))) < 1e-33 && zero.Size(bridge.Poly(rates.Rate(4))) > 1e-6)
	// Chin's force-gradient scheme has order 4.
	Equal(t, "force gradient", 4, first(Must(bracket.New([]string{"K=|p|^2/2", "V=f(x)", "G=|∇f|^2"})), "V(1/6) K(1/2) V(2/3) G(-h^2/72) K(1/2) V(1/6)"))
}

func TestLimitsAndCancellation(t *testing.T) {
	system := master("beta(x)*s")
	for order, says := range map[int]string{-1: "between 0 and", 5000: "between 0 and", 60: "needs an estimated"} {
		_, err := modified.Derive(limit.WithMemory(ctx, 1<<30), system, scheme.Strang(), order)
		Fails(t, fmt.Sprint("order ", order), err, says)
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	_, err := modified.Derive(cancelled, system, scheme.Strang(), 8)
	Equal(t, "cancelled", true, errors.Is(err, context.Canceled))
}

// The cost must grow no faster than the number of stages.
func BenchmarkStageList(b *testing.B) {
	for _, n := range []int{100, 1_000, 10_000} {
		text := strings.Repeat(fmt.Sprintf("K(1/%d) V(1/%[1]d) ", n/2), n/2)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				derive(master("0"), text, 4)
			}
		})
	}
}

func ExampleDerive() {
	system, _ := bracket.Master("|p|^2/2", "f(x)", "beta(x)s")
	series, _ := modified.Derive(context.Background(), system, scheme.Strang(), 4)
	fmt.Println(series.Rate(2))
	// Output: -s*|∇beta|^2/12 - beta(x)*p·∇beta/12 - ∇beta·∇f/12 + beta''(p,p)/12
}
