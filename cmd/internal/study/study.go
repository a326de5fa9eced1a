package study

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	gonum "gonum.org/v1/gonum/optimize"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/numeric/optimize"
)

// Names lists the studies.
var Names = []string{"table", "ablation", "steps", "damping", "starts"}

const (
	iterations = 20_000
	target     = 1e-24
	// A figure shows every plotStride-th iterate, and f no lower than plotFloor, since its axis has no place for 0.
	plotStride, plotFloor = 25, 1e-31
)

// paper holds f after 20,000 iterations on Rosenbrock and on Wood, from tab:deterministic_benchmarks.
var paper = map[string][2]float64{
	"gd": {4.05e1, 9.34e-3}, "nag": {1.05e-12, 2.75e-11}, "rgd": {1.21e-28, 1.84e-30}, "c-hb": {7.99e-29, 2.38e-28},
	"c-nag": {2.43e-5, 3.28e-12}, "c-adapt": {7.47e-30, 0}, "c-invgrad": {7.85e-30, 1.48e-28},
}

var (
	methods        = []string{"gd", "nag", "rgd", "c-hb", "c-nag", "c-adapt", "c-invgrad"}
	contactMethods = []string{"c-hb", "c-adapt", "c-invgrad"}
)

// atPapersSpeed holds settings that take as many iterations on Rosenbrock as the paper's runs do. The steps, and RGD's
// weak speed limit, were chosen for that; the rest is what --tune finds beside them.
var atPapersSpeed = map[string]map[string]float64{
	"gd":        {"step": 5e-4},
	"rgd":       {"delta": 0.01, "friction": 0.0177, "step": 0.000108},
	"c-hb":      {"step": 0.006, "gamma": 1.28},
	"c-adapt":   {"step": 0.0144, "floor": 1.33, "gain": 0.0764, "power": 1.46, "scale": 2720},
	"c-invgrad": {"step": 0.0144, "c": 11.4, "floor": 1.13, "gain": 0.244, "power": 0.717, "scale": 109000},
}

// setting is a method with the name of its tuning.
type setting struct {
	tuning string
	optimize.Method
}

func settings(p optimize.Problem, name string) []setting {
	ours := setting{"ours", optimize.Method{Name: name}}
	if parameters := atPapersSpeed[name]; parameters != nil && p.Name != "wood" {
		return []setting{{"paper's speed", optimize.Method{Name: name, Parameters: parameters}}, ours}
	}
	return []setting{ours}
}

type study struct {
	panels   []figure.Panel
	ctx      context.Context
	w        io.Writer
	problems []optimize.Problem
}

// Write runs the named study, and returns its figures.
func Write(ctx context.Context, w io.Writer, name string) []figure.Panel {
	s := &study{ctx: ctx, w: w}
	for _, problem := range []string{"rosenbrock-paper", "wood"} {
		s.problems = append(s.problems, fault.Must(optimize.Builtin(problem, 0)))
	}
	studies := map[string]func(){
		"table": s.table, "ablation": s.ablation, "steps": s.steps, "damping": s.dampings, "starts": s.starts,
	}
	studies[name]()
	return s.panels
}

func (s *study) row(cells ...string) {
	fault.Must(fmt.Fprintf(s.w, "| %s |\n", strings.Join(cells, " | ")))
}

func (s *study) heading(title string, columns ...string) {
	fault.Must(fmt.Fprintf(s.w, "### %s\n\n", title))
	s.row(columns...)
	s.row(slices.Repeat([]string{"---"}, len(columns))...)
}

// outcome is the end of a run; f is +Inf if it diverged.
type outcome struct {
	f, distance float64
	reached     int // the first iteration with f below the target, or 0
	parameters  map[string]float64
	trace       figure.Trace
}

func value(f float64) string {
	if math.IsInf(f, 0) {
		return "diverges"
	}
	return fmt.Sprintf("%.1e", f)
}

func (o outcome) cells() []string {
	reached := "never"
	if o.reached > 0 {
		reached = fmt.Sprint(o.reached)
	}
	return []string{value(o.f), value(o.distance), reached}
}

func (s *study) run(m optimize.Method, p optimize.Problem) (o outcome) {
	result, err := m.Minimize(work.Quiet(s.ctx), p, iterations, func(it optimize.Iterate) bool {
		if it.Iteration%plotStride == 0 {
			o.trace.Add(float64(it.Iteration), max(it.F, plotFloor))
		}
		if o.reached == 0 && it.F < target {
			o.reached = it.Iteration
		}
		return true
	})
	if errors.As(err, new(*optimize.Divergence)) {
		return outcome{math.Inf(1), math.Inf(1), 0, result.Parameters, o.trace}
	}
	fault.Check(err)
	return outcome{result.F, floats.Distance(result.X, p.Minimiser, 2), o.reached, result.Parameters, o.trace}
}

// lbfgs runs gonum's L-BFGS until its line search stalls. It counts evaluations, not iterations.
func lbfgs(p optimize.Problem) (o outcome) {
	evaluations, scratch := 0, make([]float64, len(p.Start))
	problem := gonum.Problem{
		Func: func(x []float64) float64 {
			f := p.Objective(x, scratch)
			evaluations++
			if o.reached == 0 && f < target {
				o.reached = evaluations
			}
			return f
		},
		Grad: func(gradient, x []float64) { p.Objective(x, gradient) },
	}
	limits := &gonum.Settings{MajorIterations: iterations, Converger: gonum.NeverTerminate{}}
	result, _ := gonum.Minimize(problem, p.Start, limits, &gonum.LBFGS{GradStopThreshold: 1e-15}) // a stall is an error
	return outcome{f: result.F, distance: floats.Distance(result.X, p.Minimiser, 2), reached: o.reached}
}

func (s *study) table() {
	for i, p := range s.problems {
		if i > 0 {
			fault.Must(fmt.Fprintln(s.w))
		}
		title := fmt.Sprintf("%s, dimension %d, after 20,000 iterations", p.Name, len(p.Start))
		s.heading(title, "method", "tuning", "f in the paper", "f", "distance to x*", "gradients to f < 1e-24")
		panel := figure.Panel{Title: p.Name + ", our tuning", XLabel: "iteration", YLabel: "objective f", LogY: true}
		for _, name := range methods {
			for _, each := range settings(p, name) {
				o := s.run(each.Method, p)
				s.row(append([]string{name, each.tuning, value(paper[name][i])}, o.cells()...)...)
				if each.Parameters == nil {
					panel.Lines = append(panel.Lines, o.trace.Line(name, 0, 1))
				}
			}
		}
		s.panels = append(s.panels, panel)
		s.row(append([]string{"L-BFGS (gonum)", "", ""}, lbfgs(p).cells()...)...)
	}
}

// ablation leaves out the drift K, and then the damping D.
func (s *study) ablation() {
	s.heading("Ablations: f after 20,000 iterations", "problem", "method", "full", "without K", "without D")
	for _, p := range s.problems {
		for _, name := range contactMethods {
			full := s.run(optimize.Method{Name: name}, p)
			cells := []string{p.Name, name, value(full.f)}
			for _, stages := range []string{"D(1/2) V D(1/2)", "V(1/2) K V(1/2)"} {
				ablated := optimize.Method{Name: name, Parameters: full.parameters}
				ablated.Scheme = new(fault.Must(scheme.Parse(stages)))
				cells = append(cells, value(s.run(ablated, p).f))
			}
			s.row(cells...)
		}
	}
}

func (s *study) steps() {
	s.scaled("Step sizes", "step", []float64{0.125, 0.25, 0.5, 0.75, 1, 1.1, 1.25}, "step")
}

func (s *study) dampings() {
	s.scaled("Dampings", "damping", []float64{0.125, 0.25, 0.5, 1, 2, 4, 8}, "gamma", "floor", "gain", "friction")
}

// scaled multiplies those of the parameters that each method has.
func (s *study) scaled(title, what string, factors []float64, scaled ...string) {
	columns := []string{"problem", "method"}
	for _, factor := range factors {
		columns = append(columns, fmt.Sprint("× ", factor))
	}
	s.heading(title+": f after 20,000 iterations, with the tuned "+what+" scaled", columns...)
	for _, p := range s.problems {
		for _, name := range append([]string{"nag"}, contactMethods...) {
			cells, tuned := []string{p.Name, name}, s.run(optimize.Method{Name: name}, p).parameters
			for _, factor := range factors {
				parameters := maps.Clone(tuned)
				for parameter := range parameters {
					if slices.Contains(scaled, parameter) {
						parameters[parameter] *= factor
					}
				}
				cells = append(cells, value(s.run(optimize.Method{Name: name, Parameters: parameters}, p).f))
			}
			s.row(cells...)
		}
	}
}

// starts gives each component of Rosenbrock's start a random sign, and keeps the parameters tuned at the usual one.
func (s *study) starts() {
	const count = 100
	const localMinimum = 3.9866 // the value of f there
	random, problems := rand.New(rand.NewPCG(1, 1)), make([]optimize.Problem, count)
	for i := range problems {
		problems[i] = s.problems[0]
		problems[i].Start = slices.Clone(problems[i].Start)
		for k := range problems[i].Start {
			problems[i].Start[k] *= float64(2*random.IntN(2) - 1)
		}
	}
	s.heading("100 starts at ±2, on Rosenbrock",
		"method", "tuning", "median f", "f < 1e-24", "at the local minimum f ≈ 3.99", "diverged")
	for _, name := range append([]string{"nag", "rgd"}, contactMethods...) {
		for _, each := range settings(s.problems[0], name) {
			parameters, values := s.run(each.Method, s.problems[0]).parameters, make([]float64, count)
			phase := work.Begin(s.ctx, "random starts of "+name, count)
			work.Each(s.ctx, count, func(_, i int) {
				values[i] = s.run(optimize.Method{Name: name, Parameters: parameters}, problems[i]).f
				phase.Add(1)
			})
			slices.Sort(values)
			tally := func(accept func(float64) bool) string { return fmt.Sprint(floats.Count(accept, values)) }
			converged := tally(func(f float64) bool { return f < target })
			trapped := tally(func(f float64) bool { return math.Abs(f-localMinimum) < 1e-3 })
			diverged := tally(func(f float64) bool { return math.IsInf(f, 0) })
			s.row(name, each.tuning, value(values[count/2]), converged, trapped, diverged)
		}
	}
}
