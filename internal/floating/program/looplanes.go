package program

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/lanes"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// laneSum runs a Sum in float64 on the array machine.
type laneSum struct {
	*Sum
	layout          *lanes.Layout
	inputs, outputs []wire
	// Each is compiled when it is first needed.
	sums, noises *lanes.Runner
}

// wire has the node for each entry of an input or an output of the array machine.
type wire struct {
	nodes         []Node
	isConsecutive bool
}

func newLaneSum(s *Sum) *laneSum {
	layout := lanes.NewLayout(s.Range)
	return &laneSum{Sum: s, layout: layout, inputs: wires(layout, s.Inputs), outputs: wires(layout, s.Outputs)}
}

func wires(layout *lanes.Layout, ports []Port) (all []wire) {
	for _, port := range ports {
		places := layout.Places(port.Slot)
		w := wire{make([]Node, len(places)), len(places) == len(port.Nodes)}
		for k, place := range places {
			w.nodes[k] = port.Nodes[place]
			w.isConsecutive = w.isConsecutive && w.nodes[k] == w.nodes[0]+Node(k)
		}
		all = append(all, w)
	}
	return all
}

func (w wire) read(entries, values []float64) {
	if w.isConsecutive {
		copy(entries, values[w.nodes[0]:])
		return
	}
	for k, at := range w.nodes {
		entries[k] = values[at]
	}
}

func (w wire) add(entries, values []float64, scale float64) {
	for k, at := range w.nodes {
		values[at] += scale * entries[k]
	}
}

// run sets the results among the values of the program around the sum.
func (s *laneSum) run(values []float64) {
	if s.sums == nil {
		s.sums = s.compile(func(_ *lanes.Graph, values []lanes.Value) []lanes.Value { return values })
	}
	s.evaluate(s.sums, values)
	for i, w := range s.outputs {
		if w.isConsecutive {
			copy(values[w.nodes[0]:], s.sums.Output(i))
			continue
		}
		for _, at := range s.Outputs[i].Nodes {
			values[at] = 0
		}
		w.add(s.sums.Output(i), values, 1)
	}
}

// addNoise adds that of each summand, times a scale, to the noise of its result.
func (s *laneSum) addNoise(values, noise []float64, scale float64) {
	if s.noises == nil {
		s.noises = s.compile(s.Body.noiseInLanes)
	}
	s.evaluate(s.noises, values)
	for i, w := range s.outputs {
		w.add(s.noises.Output(i), noise, scale)
	}
}

func (s *laneSum) evaluate(r *lanes.Runner, values []float64) {
	for i, w := range s.inputs {
		w.read(r.Input(i), values)
	}
	r.Run()
}

// compile returns the runner that adds up, for each output, what measure makes of its instruction.
func (s *laneSum) compile(measure func(g *lanes.Graph, values []lanes.Value) []lanes.Value) *lanes.Runner {
	g := new(lanes.Graph)
	var inputs []lanes.Value
	for _, port := range s.Inputs {
		inputs = append(inputs, g.Input(port.Slot))
	}
	measures := measure(g, s.Body.InLanes(g, inputs))
	for i, port := range s.Outputs {
		g.Sum(measures[s.Body.Outputs[i]], port.Slot)
	}
	return lanes.NewRunner(g, s.layout)
}

// InLanes adds a program without loops to a graph, and returns the value of each instruction.
func (p *Program) InLanes(g *lanes.Graph, inputs []lanes.Value) []lanes.Value {
	values := make([]lanes.Value, len(p.Code))
	for at, in := range p.Code {
		switch in.Op {
		case Input:
			values[at] = inputs[in.A]
		case Constant:
			values[at] = g.Constant(Float64{}.Rat(p.Constants[in.A]))
		case Add:
			values[at] = g.Add(values[in.A], values[in.B])
		case Sub:
			values[at] = g.Sub(values[in.A], values[in.B])
		case Mul:
			values[at] = g.Mul(values[in.A], values[in.B])
		case Div:
			values[at] = g.Div(values[in.A], values[in.B])
		case Gate:
			values[at] = gateInLanes(g, values[in.A], values[in.B])
		default:
			values[at] = in.applyInLanes(g, values[in.A])
		}
	}
	return values
}

func (in Instruction) isFunction(name string) bool {
	return in.Op == Function && elementary.Table[in.B].Name == name
}

func (in Instruction) applyInLanes(g *lanes.Graph, a lanes.Value) lanes.Value {
	switch {
	case in.Op == Square:
		return g.Mul(a, a)
	case in.Op == Abs:
		return g.Abs(a)
	case in.Op == Root && in.B == 2:
		return g.Sqrt(a)
	case in.isFunction("exp"):
		return g.Exp(a)
	case in.isFunction("log"):
		return g.Log(a)
	case in.Op == Function:
		return g.Call(elementary.Table[in.B].Float, a)
	}
	return g.Call(func(x float64) float64 { return Float64{}.Apply(in.Op, x, in.B) }, a)
}

// noiseInLanes returns the noise of each instruction, by the rules of Machine.Noise.
// What the four basic operations inherit is never below their size, so they need no comparison.
func (p *Program) noiseInLanes(g *lanes.Graph, values []lanes.Value) []lanes.Value {
	noise := slices.Clone(values)
	size := func(at Node) lanes.Value { return g.Abs(values[at]) }
	for at, in := range p.Code {
		own := size(Node(at))
		switch in.Op {
		case Input, Constant, Sign:
			noise[at] = own
		case Abs:
			noise[at] = noise[in.A]
		case Add, Sub:
			noise[at] = g.Add(noise[in.A], noise[in.B])
		case Mul:
			noise[at] = g.Add(g.Mul(noise[in.A], size(in.B)), g.Mul(noise[in.B], size(in.A)))
		case Gate:
			noise[at] = g.Add(gateInLanes(g, noise[in.A], size(in.B)), gateInLanes(g, noise[in.B], size(in.A)))
		case Div:
			noise[at] = g.Div(g.Add(noise[in.A], g.Mul(noise[in.B], own)), size(in.B))
		default:
			inherited := g.Mul(noise[in.A], g.Abs(in.slopeInLanes(g, values[in.A], values[at])))
			noise[at] = g.Max(own, g.Finite(inherited))
		}
	}
	for _, at := range p.Outputs {
		noise[at] = g.Finite(noise[at])
	}
	return noise
}

// slopeInLanes is slope for a square, a root or a function.
func (in Instruction) slopeInLanes(g *lanes.Graph, x, y lanes.Value) lanes.Value {
	switch {
	case in.Op == Square:
		return g.Add(x, x)
	case in.Op == Root:
		return g.Div(y, g.Mul(g.Constant(float64(in.B)), x))
	case in.isFunction("exp"):
		return y
	case in.isFunction("log"):
		return g.Div(g.Constant(1), x)
	}
	return g.Call(elementary.Table[in.B].Derivative.Float, x)
}
