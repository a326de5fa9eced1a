package commands

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/cli/figure"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/numeric/optimize"
)

type optimizeFlags struct {
	*problemFlags
	problem, objective, x0, step, trace, plot string
	parameters                                []string
	iterations                                int
	target, noise                             float64
	tune                                      bool
}

func (a *app) optimizeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "optimize",
		Short: "Minimise an objective with a contact optimizer or a baseline",
		Long:  "Minimise an objective. The methods are:\n",
		Example: `  bchcalc optimize --problem rosenbrock --dim 100 --method c-adapt
  bchcalc optimize --objective '(1-x1)^2 + 100*(x2-x1^2)^2' --x0=-1.2,1 --tune --plot f.png
  bchcalc optimize --problem wood --step 0.0128 --param gamma=1 --format json`,
		Args: takes(0, 0, "flags such as --method, --problem and --objective"),
	}
	for _, name := range optimize.Names() {
		command.Long += fmt.Sprintf("\n  %-12s %s", name, (&optimize.Method{Name: name}).Summary())
	}
	o, flags := &optimizeFlags{problemFlags: a.newProblemFlags(command)}, command.Flags()
	flags.StringVar(&o.problem, "problem", "rosenbrock", "a built-in `PROBLEM`: rosenbrock, wood or quadratic")
	flags.StringVar(&o.objective, "objective", "", "an objective `EXPR` in x, or in x1, x2, …")
	flags.IntVar(&o.dim, "dim", 0, "the dimension `N` (default 100 for rosenbrock, 10 for quadratic)")
	flags.StringVar(&o.x0, "x0", "", "the start, a comma `LIST` (default: the problem's, or 0)")
	flags.StringVar(&o.scheme, "scheme", "", "a `SCHEME` on D, V and K in place of strang")
	flags.IntVar(&o.iterations, "iterations", 20_000, "the number `N` of iterations")
	flags.Float64Var(&o.target, "target", 0, "stop once the objective is below `F`")
	flags.StringVar(&o.step, "step", "", "the step size `H`; short for --param step=H")
	flags.StringArrayVar(&o.parameters, "param", nil, "a hyperparameter as `NAME=VALUE`; may be repeated")
	flags.BoolVar(&o.tune, "tune", false, "search the hyperparameters that are not given")
	flags.Float64Var(&o.noise, "noise", 0, "add seeded normal noise of this `SIZE` to each component of the gradient")
	flags.StringVar(&o.trace, "trace", "", "write each iteration to the CSV `FILE`")
	flags.StringVar(&o.plot, "plot", "", "draw the objective in `FILE`: .svg, .png or .pdf")
	name := addChoice(command, "method", "the method", optimize.Names()...)
	format := addFormat(command, "text", "json")

	command.RunE = a.action(func(w io.Writer, _ []string) {
		problem, method := o.readProblem(), o.readMethod(name.value)
		draw, record := a.plotter(o.plot), o.recorder()
		if o.tune {
			method.Parameters = fault.Must(method.Tune(a.ctx, problem, o.iterations))
		}
		var trace figure.Trace
		result, err := method.Minimize(a.ctx, o.withNoise(problem), o.iterations, func(it optimize.Iterate) bool {
			record(&it)
			if o.plot != "" {
				trace.Add(float64(it.Iteration), it.F, floats.Norm(it.Gradient, 2))
			}
			return !o.given("target") || it.F >= o.target
		})
		diverged := errors.As(err, new(*optimize.Divergence))
		if !diverged {
			fault.Check(err)
		}
		record(nil)
		report.Optimum(w, format.value, method, problem, result, diverged)
		draw(func() []figure.Panel {
			return []figure.Panel{{Title: method.Name, XLabel: "iteration", LogY: true, Lines: []figure.Line{trace.Line("f", 0, 1), trace.Line("size of the gradient", 0, 2)}}}
		})
		if diverged {
			fault.Raise(failed{err})
		}
	})
	return command
}

func (o *optimizeFlags) readProblem() (problem optimize.Problem) {
	if o.given("problem") && o.given("objective") || o.given("dim") && o.dim < 1 {
		fault.Raisef("give either --problem or --objective, and a dimension of at least 1")
	}
	var start []float64
	dim := o.dim
	if o.given("x0") {
		start = o.numbers("x0", o.x0)
		if dim == 0 && o.problem != "wood" {
			dim = len(start)
		}
	}
	fault.Check(limit.Fit(o.ctx, fmt.Sprint("dimension ", dim), 320*float64(dim)))
	if o.given("objective") {
		text, r := o.text(o.objective), reader.New(o.allSettings(nil))
		implied, _ := r.Read(o.dim, r.Parse("objective", text))
		for _, warning := range r.Warnings() {
			o.console.warn(warning)
		}
		var err error
		problem, err = optimize.Expression(text, max(int(implied), dim), o.allSettings(nil)...)
		if err != nil {
			problem = fault.Must(optimize.Expression(text, cmp.Or(int(implied), dim), o.allSettings(nil)...))
		}
	} else {
		problem = fault.Must(optimize.Builtin(o.problem, dim))
	}
	o.warnOfUnusedSettings(o.objective, o.scheme)
	if start != nil && len(start) != len(problem.Start) {
		fault.Raisef("--x0 has %d components, and the problem has dimension %d", len(start), len(problem.Start))
	}
	copy(problem.Start, start)
	return problem
}

func (o *optimizeFlags) readMethod(name string) *optimize.Method {
	method := &optimize.Method{Name: name, Parameters: map[string]float64{}}
	if o.given("step") {
		method.Parameters["step"] = number("step", o.step)
	}
	for _, parameter := range o.parameters {
		name, value, ok := strings.Cut(parameter, "=")
		if !ok {
			fault.Raisef("--param takes NAME=VALUE, as in gamma=1, not %q", parameter)
		}
		method.Parameters[strings.TrimSpace(name)] = number("param", value)
	}
	if o.given("scheme") {
		method.Scheme = new(o.readScheme(nil))
	}
	return method
}

func (o *optimizeFlags) withNoise(problem optimize.Problem) optimize.Problem {
	if !(o.noise >= 0) || math.IsInf(o.noise, 0) {
		fault.Raisef("--noise must be a size that is not negative")
	}
	if exact, random := problem.Objective, rand.New(rand.NewPCG(1, 1)); o.noise > 0 {
		problem.Objective = func(x, gradient []float64) float64 {
			f := exact(x, gradient)
			for i := range gradient {
				gradient[i] += o.noise * random.NormFloat64()
			}
			return f
		}
	}
	return problem
}

// recorder returns the function that adds an iterate to the file of --trace, and completes the file for nil.
func (o *optimizeFlags) recorder() func(*optimize.Iterate) {
	if o.trace == "" {
		return func(*optimize.Iterate) {}
	}
	file := fault.Must(o.front.Create(o.trace))
	w := bufio.NewWriter(file)
	fault.Must(w.WriteString("iteration,f,gradient,s,sigma\n"))
	return func(it *optimize.Iterate) {
		if it != nil {
			fault.Must(fmt.Fprintf(w, "%d,%v,%v,%v,%v\n", it.Iteration, it.F, floats.Norm(it.Gradient, 2), it.State.S, it.Sigma))
			return
		}
		fault.Check(w.Flush())
		fault.Check(file.Commit())
	}
}
