package program

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"runtime"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/tuples"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

// byTuples is float64 under another name, which a machine therefore runs tuple by tuple.
type byTuples struct{ Float64 }

func randomRange(t *rapid.T) tuples.Range {
	depth := rapid.IntRange(1, 4).Draw(t, "indices")
	size := rapid.IntRange(1, []int{100, 45, 22, 12}[depth-1]).Draw(t, "size")
	var over tuples.Range
	for slot := range depth {
		index := tuples.Index{Name: fmt.Sprint("i", slot), First: 1, Last: size}
		for range rapid.IntRange(0, 2).Draw(t, "bounds") {
			index.Bounds = append(index.Bounds, tuples.Bound{
				Relation: testkit.Pick(t, tuples.AtLeast, tuples.Unlike, tuples.AtMost),
				Of:       rapid.IntRange(tuples.Fixed, slot-1).Draw(t, "of"),
				Shift:    rapid.IntRange(-1, 3).Draw(t, "shift"),
			})
		}
		over = append(over, index)
	}
	if over = over.Tight(); over == nil {
		t.Skip("the range is empty")
	}
	return over
}

// randomBody has values that stay finite and moderate.
func randomBody(random *rand.Rand, inputCount, outputCount int) *Program {
	b := NewBuilder(nil)
	var nodes, outputs []Node
	for i := range inputCount {
		nodes = append(nodes, b.emit(Input, int32(i), 0))
	}
	nodes = append(nodes, b.constant(big.NewRat(3, 7)))
	pick := func() Node { return nodes[random.IntN(len(nodes))] }
	call := func(name string, x Node) Node { return b.emit(Function, x, int32(elementary.Index(name))) }
	for range random.IntN(25) {
		x, y := pick(), pick()
		positive := b.emit(Add, b.emit(Mul, y, y), b.number(1))
		choices := []Node{
			b.emit(Add, x, y), b.emit(Sub, x, y), b.emit(Mul, x, y), b.emit(Div, x, positive), b.emit(Abs, x, 0),
			b.emit(Root, positive, 2), b.emit(Root, positive, 3), b.emit(Square, x, 0), call("log", positive),
			call("exp", b.emit(Div, y, positive)), call("atan", x), b.emit(Sign, nodes[0], 0),
		}
		nodes = append(nodes, choices[random.IntN(len(choices))])
	}
	for range outputCount {
		outputs = append(outputs, nodes[max(0, len(nodes)-1-random.IntN(4))])
	}
	return b.Finish(outputs...)
}

// randomSum returns a program that is one Sum, and the values of its inputs.
func randomSum(random *rand.Rand, over tuples.Range) (_ *Program, values []float64) {
	b := NewBuilder(nil)
	var inputs []Port
	var slots []int
	for slot := tuples.Fixed; slot < len(over); slot++ {
		port, size := Port{Slot: slot}, 1
		if slot != tuples.Fixed {
			size = over[slot].Last - over[slot].First + 1
		}
		for range size {
			port.Nodes = append(port.Nodes, b.emit(Input, int32(len(values)), 0))
			values = append(values, 2*random.Float64()-1)
		}
		if random.IntN(2) == 0 {
			random.Shuffle(size, func(i, j int) { port.Nodes[i], port.Nodes[j] = port.Nodes[j], port.Nodes[i] })
		}
		inputs, slots = append(inputs, port), append(slots, slot)
	}
	var results []Node
	for _, port := range b.addSum(over, randomBody(random, len(inputs), len(slots)), inputs, slots) {
		results = append(results, port.Nodes...)
	}
	return b.Finish(results...), values
}

// ran runs a machine twice, since nothing of one run may stay for the next.
func ran[T any](m *Machine[T], inputs []float64) *Machine[T] {
	for _, scale := range []float64{math.NaN(), 1} {
		for i, value := range inputs {
			m.Values[i] = m.arithmetic.Of(scale * value)
		}
		m.Run()
	}
	return m
}

func TestLanesAgreeWithTuples(t *testing.T) {
	testkit.Property(t, 400, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p, inputs := randomSum(random, randomRange(t))
		want, got := ran(NewMachine(byTuples{}, p), inputs), ran(NewMachine(Float64{}, p), inputs)
		rounded := NewMachine[dd.Number](Extended{}, p)
		rounded.RoundSums()
		noises, roundedNoises := got.Noise(), ran(rounded, inputs).Noise()
		for i, noise := range want.Noise() {
			if !(math.Abs(got.Output(i)-want.Output(i)) <= 1e-12*noise) {
				t.Fatalf("output %d is %v, and not %v", i, got.Output(i), want.Output(i))
			}
			if !(math.Abs(noises[i]-noise) <= 1e-6*noise) {
				t.Fatalf("the noise of output %d is %v, and not %v", i, noises[i], noise)
			}
			testkit.Equal(t, "a rounded sum", dd.Of(got.Output(i)), rounded.Output(i))
			if roundedNoises[i]*(Extended{}).Epsilon() < 0.4*noise*(Float64{}).Epsilon() {
				t.Fatalf("the noise of the rounded output %d is too small", i)
			}
		}
	})
}

func TestSumsDoNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	over := tuples.Range{
		{Name: "i", First: 1, Last: 899},
		{Name: "j", First: 2, Last: 900, Bounds: []tuples.Bound{{Relation: tuples.AtLeast, Of: 0, Shift: 1}}},
	}
	p, inputs := randomSum(rand.New(rand.NewPCG(1, 2)), over)
	runtime.GOMAXPROCS(1)
	alone := ran(NewMachine(Float64{}, p), inputs)
	runtime.GOMAXPROCS(5)
	testkit.Equal(t, "the values on five cores", alone.Values, ran(NewMachine(Float64{}, p), inputs).Values)
	want := ran(NewMachine(byTuples{}, p), inputs)
	for i, noise := range alone.Noise() {
		if !(math.Abs(alone.Output(i)-want.Output(i)) <= 1e-11*noise) {
			t.Fatalf("output %d is %v, and not %v", i, alone.Output(i), want.Output(i))
		}
	}
}
