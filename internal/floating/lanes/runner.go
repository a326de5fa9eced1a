package lanes

import (
	"runtime"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
)

// Runner forms the sums of a graph. It is for one goroutine, and starts others if the range is large.
type Runner struct {
	*plan
	// memory is that of the first part, and holds the inputs and the outputs.
	memory []float64
	parts  []part
}

// part is a share of the bands, with memory of its own.
type part struct {
	stretches []stretch
	memory    []float64
}

// NewRunner compiles a graph for a layout.
func NewRunner(g *Graph, l *Layout) *Runner { return newRunner(g, l, 0) }

func newRunner(g *Graph, l *Layout, dimension int) *Runner {
	// A part runs at least so many instructions, which take some ten times as long as it takes to wake a core.
	const leastWork = 50_000
	r := &Runner{plan: compile(g, l, dimension)}
	for _, stretches := range l.split(1 + leastWork/len(r.instructions)) {
		memory := make([]float64, r.size)
		for at, value := range r.constants {
			memory[at] = value
		}
		r.parts = append(r.parts, part{stretches, memory})
	}
	r.memory = r.parts[0].memory
	return r
}

// Input returns the entries of an input, for the caller to set. See Layout.Places.
func (r *Runner) Input(i int) []float64 { return r.inputs[i].in(r.memory) }

// Output returns the entries of an output, which each run overwrites. See Layout.Places.
func (r *Runner) Output(i int) []float64 { return r.outputs[i].in(r.memory) }

// Run computes the outputs, and leaves the inputs as they are.
func (r *Runner) Run() {
	if len(r.parts) > 1 {
		r.runParts()
		return
	}
	r.runPart(&r.parts[0])
}

func (r *Runner) runPart(p *part) {
	clear(r.allOutputs.in(p.memory))
	run(&r.code, p.memory, p.stretches)
}

func (r *Runner) runParts() {
	var taken atomic.Int32
	var unfinished sync.WaitGroup
	work := func() {
		for i := int(taken.Add(1)) - 1; i < len(r.parts); i = int(taken.Add(1)) - 1 {
			if i > 0 {
				copy(r.allInputs.in(r.parts[i].memory), r.allInputs.in(r.memory))
			}
			r.runPart(&r.parts[i])
			unfinished.Done()
		}
	}
	// The wait is for the parts and not for the goroutines, so a busy core that starts late delays nothing.
	unfinished.Add(len(r.parts))
	for range min(runtime.GOMAXPROCS(0), len(r.parts)) - 1 {
		go work()
	}
	work()
	unfinished.Wait()
	for _, p := range r.parts[1:] {
		floats.Add(r.allOutputs.in(r.memory), r.allOutputs.in(p.memory))
	}
}
