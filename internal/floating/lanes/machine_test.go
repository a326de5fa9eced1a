package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/tuples"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// ascending is the range of so many indices from 1 to n, each above the one before.
func ascending(depth, n int) (over tuples.Range) {
	for slot := range depth {
		index := tuples.Index{First: 1, Last: n}
		if slot > 0 {
			index.Bounds = []tuples.Bound{{Relation: tuples.AtLeast, Of: slot - 1, Shift: 1}}
		}
		over = append(over, index)
	}
	return over.Tight()
}

// everyOperation combines each shape of operand from both sides, and sums by each slot.
func everyOperation(depth int, isRadial bool) *Graph {
	g := new(Graph)
	base := g.Sqrt(g.Input(depth - 1))
	if isRadial {
		base = g.Add(base, g.SquaredDistance())
	}
	for slot := tuples.Fixed; slot < depth; slot++ {
		for _, a := range []Value{g.Input(slot), g.Exp(g.Input(slot))} {
			for _, op := range []func(a, b Value) Value{g.Add, g.Sub, g.Mul, g.Div, g.Max} {
				g.Sum(op(g.Log(base), a), slot)
				g.Sum(op(a, g.Call(math.Cbrt, base)), slot)
			}
		}
		g.Sum(g.Finite(g.Log(g.Sub(g.Input(slot), g.Constant(2.5)))), slot)
		g.Sum(g.Abs(g.Sub(g.Mul(base, base), g.Constant(2.5))), slot)
	}
	if isRadial {
		g.outputs = append(g.outputs, g.append(node{op: opForces, a: base, b: none}))
	}
	return g
}

func TestTheMachineAgreesWithItsTwin(t *testing.T) {
	Property(t, 100, func(t *rapid.T) {
		depth, dimension := rapid.IntRange(1, 3).Draw(t, "indices"), 0
		if depth == 2 {
			dimension = rapid.IntRange(0, 3).Draw(t, "dimension")
		}
		layout := NewLayout(ascending(depth, rapid.IntRange(depth, 45).Draw(t, "size")))
		r := newRunner(everyOperation(depth, dimension > 0), layout, dimension)
		random := rand.New(rand.NewPCG(1, 2))
		for i := range r.allInputs.in(r.memory) {
			r.allInputs.in(r.memory)[i] = 2 + random.Float64()
		}
		twin := slices.Clone(r.memory)
		run(&r.code, r.memory, layout.stretches)
		plainRun(&r.code, twin, layout.stretches)
		outputs := append(r.outputs, r.slopes)
		for _, a := range r.axes {
			outputs = append(outputs, a.forces[:]...)
		}
		for _, output := range outputs {
			isClose := func(a, b float64) bool { return math.Abs(a-b) <= 1e-11*(1+math.Abs(a)) }
			if !slices.EqualFunc(output.in(twin), output.in(r.memory), isClose) {
				t.Fatalf("got %v, and the twin %v", output.in(r.memory), output.in(twin))
			}
		}
	})
}

func inLanes(f func(*Graph, Value) Value, arguments []float64) []float64 {
	g := new(Graph)
	g.Sum(f(g, g.Input(0)), 0)
	r := NewRunner(g, NewLayout(ascending(1, len(arguments))))
	copy(r.Input(0), arguments)
	r.Run()
	return r.Output(0)
}

func TestExpAndLogAreRightToTheLastPlaces(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var exponents, positives []float64
	for range 5000 {
		exponents = append(exponents, 1300*random.Float64()-650, math.Ldexp(random.NormFloat64(), -random.IntN(40)))
		nearOne := 1 + math.Ldexp(random.Float64()-0.5, -random.IntN(30))
		positives = append(positives, math.Ldexp(1+random.Float64(), random.IntN(1800)-900), nearOne)
	}
	check := func(name string, arguments, values []float64, exact func(dd.Number) dd.Number) {
		for i, x := range arguments {
			want := exact(dd.Of(x))
			ulp := math.Nextafter(math.Abs(want.Hi), math.Inf(1)) - math.Abs(want.Hi)
			if off := math.Abs(dd.Of(values[i]).Sub(want).Hi) / ulp; !(off <= 2) {
				t.Fatalf("%s(%v) is off by %.2f ulp", name, x, off)
			}
		}
	}
	check("exp", exponents, inLanes((*Graph).Exp, exponents), dd.Number.Exp)
	check("log", positives, inLanes((*Graph).Log, positives), dd.Number.Log)
}

// The finite values are mpmath's.
func TestExpAndLogAtTheEndsOfTheirRanges(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	Equal(t, "exp",
		[]float64{1, 0, inf, nan, 1.7928227943945155e308, inf, inf, 4.2e-322, 5e-324, 0, 0},
		inLanes((*Graph).Exp, []float64{0, -inf, inf, nan, 709.78, 709.79, 1e300, -740, -745, -745.2, -1e300}),
		cmpopts.EquateNaNs(), cmpopts.EquateApprox(5e-16, 0))
	Equal(t, "log",
		[]float64{0, -inf, -inf, inf, nan, nan, nan, nan, -744.4400719213812, -713.8013788281542, 709.782712893384},
		inLanes((*Graph).Log,
			[]float64{1, 0, math.Copysign(0, -1), inf, nan, -1, -inf, -5e-324, 5e-324, 1e-310, math.MaxFloat64}),
		cmpopts.EquateNaNs(), cmpopts.EquateApprox(5e-16, 0))
}
