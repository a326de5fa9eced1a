package commands

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/numeric/optimize"
)

type optimizeFlags struct {
	*problemFlags
	problem, objective, x0, step, trace, plot string
	parameters, methods                       []string
	iterations                                int
	target, noise                             float64
	tune, network                             bool
	format                                    *choice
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
		command.Long += fmt.Sprintf("\n  %-17s %s", name, (&optimize.Method{Name: name}).Summary())
	}
	o := &optimizeFlags{problemFlags: a.newProblemFlags(command)}
	flags := command.Flags()
	flags.StringVar(&o.problem, "problem", "rosenbrock",
		"a built-in `PROBLEM`: rosenbrock, rosenbrock-paper, wood or quadratic")
	flags.StringVar(&o.objective, "objective", "", "an objective `EXPR` in x, or in x1, x2, …")
	flags.IntVar(&o.dim, "dim", 0, "the dimension `N` (default 100 for rosenbrock, 10 for quadratic)")
	flags.StringVar(&o.x0, "x0", "", "the start, a comma `LIST` (default: the problem's, or 0)")
	flags.StringVar(&o.scheme, "scheme", "", "a `SCHEME` on D, V and K in place of strang")
	flags.IntVar(&o.iterations, "iterations", 20_000, "the number `N` of iterations")
	flags.Float64Var(&o.target, "target", 0, "stop once the objective is below `F`")
	flags.StringVar(&o.step, "step", "", "the step size `H`; short for --param step=H")
	flags.StringArrayVar(&o.parameters, "param", nil, "a hyperparameter as `NAME=VALUE`; may be repeated")
	flags.BoolVar(&o.tune, "tune", false, "search the hyperparameters that are not given")
	flags.BoolVar(&o.network, "network", false, "take defaults that train a small neural network, for --format torch")
	flags.Float64Var(&o.noise, "noise", 0, "add seeded normal noise of this `SIZE` to each component of the gradient")
	flags.StringVar(&o.trace, "trace", "", "write each iteration to the CSV `FILE`")
	flags.StringVar(&o.plot, "plot", "", "draw the objective in `FILE`: .svg, .png or .pdf")
	flags.StringVar(&o.damping, "damping", "",
		"your own damping, an `EXPR` such as (a + loss/(1+t))*s, in k, t and the loss")
	flags.StringArrayVar(&o.methods, "method", []string{"c-hb"}, "the `METHOD`; repeat it to compare several")
	completeWith(command, "method", optimize.Names())
	o.format = addFormat[report.Optimum](command)
	command.RunE = a.action(o.optimize)
	return command
}

func (o *optimizeFlags) optimize(w io.Writer, _ []string) {
	isText := o.format.value == "text"
	if !isText && len(o.methods) > 1 && o.plot == "" {
		o.console.warn("--method is given more than once, and only the last counts in this format")
		o.methods = o.methods[len(o.methods)-1:]
	}
	if len(o.methods) > 1 && (o.trace != "" || !isText) {
		fault.Raisef("several methods are compared in text and in a plot; --trace and the other formats take one")
	}
	problem := o.readProblem()
	if o.format.value == "torch" {
		o.export(w, problem)
	} else {
		o.runMethods(w, problem)
	}
}

// runMethods reports on each method, and only then fails if some diverged.
func (o *optimizeFlags) runMethods(w io.Writer, problem optimize.Problem) {
	const iteration, objective, gradient = 0, 1, 2 // the columns of a trace
	draw := o.plotter(o.plot)
	panel := figure.Panel{Title: problem.Name, XLabel: "iteration", YLabel: "objective f", LogY: true}
	var divergences []error
	for i, name := range o.methods {
		if i > 0 {
			fault.Must(fmt.Fprintln(w))
		}
		trace, err := o.minimise(w, problem, o.readMethod(name, problem))
		divergences = append(divergences, err)
		panel.Lines = append(panel.Lines, trace.Line(name, iteration, objective))
		if len(o.methods) == 1 {
			panel.YLabel = "f, and the size of its gradient"
			panel.Lines = append(panel.Lines, trace.Line("gradient", iteration, gradient))
		}
	}
	draw(func() []figure.Panel { return []figure.Panel{panel} })
	if err := errors.Join(divergences...); err != nil {
		fault.Raise(failed{err})
	}
}

// minimise runs one method and reports on it. The error is its divergence.
func (o *optimizeFlags) minimise(
	w io.Writer, problem optimize.Problem, method *optimize.Method,
) (*figure.Trace, error) {
	trace, record := new(figure.Trace), o.recorder()
	result, err := method.Minimize(o.ctx, o.withNoise(problem), o.iterations, func(it optimize.Iterate) bool {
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
	optimum := report.Optimum{Method: method, Problem: problem, Result: result, Diverged: diverged}
	report.Write(o.ctx, w, o.format.value, optimum)
	return trace, err
}

// export writes the optimizer with the hyperparameters that a run on the problem would have.
func (o *optimizeFlags) export(w io.Writer, problem optimize.Problem) {
	if o.plot != "" || o.trace != "" {
		fault.Raisef("--format torch runs nothing, so it takes no --plot or --trace")
	}
	method := o.readMethod(o.methods[0], problem)
	start := fault.Must(method.Minimize(o.ctx, problem, 0, nil))
	if !o.network && !o.given("problem", "objective") {
		chosen := maps.Clone(start.Parameters)
		maps.DeleteFunc(chosen, func(name string, value float64) bool { return method.Parameters[name] == value })
		if len(chosen) > 0 {
			o.console.warn("the defaults " + report.ParameterList(chosen) + " were tuned for Rosenbrock's function; " +
				"--network gives defaults that train a small network")
		}
	}
	report.Write(o.ctx, w, "torch", report.Optimum{Method: method, Result: start})
}

func (o *optimizeFlags) readProblem() (problem optimize.Problem) {
	if o.given("problem") && o.given("objective") || o.given("dim") && o.dim < 1 {
		fault.Raisef("give either --problem or --objective, and a dimension of at least 1")
	}
	var start []float64
	dim := o.dim
	if o.given("x0") {
		start = o.numbersFor("x0", o.x0, dim)
		if dim == 0 && o.problem != "wood" {
			dim = len(start)
		}
	}
	const bytesPerComponent = 320
	fault.Check(limit.Fit(o.ctx, fmt.Sprint("dimension ", dim), bytesPerComponent*float64(dim)))
	if o.given("objective") {
		problem = o.readObjective(dim)
	} else {
		problem = fault.Must(optimize.Builtin(o.problem, dim))
	}
	o.warnOfUnusedSettings(o.objective, o.scheme, o.damping)
	if start != nil && len(start) != len(problem.Start) {
		fault.Raisef("--x0 has %d components, and the problem has dimension %d", len(start), len(problem.Start))
	}
	copy(problem.Start, start)
	return problem
}

// readObjective takes the formula in dim components if it allows that many, and else in those that it implies.
func (o *optimizeFlags) readObjective(dim int) optimize.Problem {
	text, r := o.text(o.objective), reader.New(o.allSettings(nil))
	implied, _ := r.Read(o.dim, r.Parse("objective", text))
	for _, warning := range r.Warnings() {
		o.console.warn(warning)
	}
	if problem, err := optimize.Expression(text, max(int(implied), dim), o.allSettings(nil)...); err == nil {
		return problem
	}
	return fault.Must(optimize.Expression(text, cmp.Or(int(implied), dim), o.allSettings(nil)...))
}

func (o *optimizeFlags) readMethod(name string, problem optimize.Problem) *optimize.Method {
	method := &optimize.Method{
		Name:       strings.ToLower(name),
		Parameters: map[string]float64{},
		Damping:    o.text(o.damping),
	}
	// A setting of a name in the user's damping is a hyperparameter.
	for _, setting := range o.definitions(o.settings) {
		name, value, _ := strings.Cut(setting, "=")
		name = strings.TrimSpace(name)
		if slices.Contains(syntax.Names(method.Damping), name) {
			method.Parameters[name] = o.console.number("set", value)
		}
	}
	if o.given("step") {
		method.Parameters["step"] = o.console.number("step", o.step)
	}
	for _, parameter := range o.parameters {
		name, value, ok := strings.Cut(parameter, "=")
		if !ok {
			fault.Raisef("--param takes NAME=VALUE, as in gamma=1, not %q", parameter)
		}
		method.Parameters[strings.TrimSpace(name)] = o.console.number("param", value)
	}
	if o.given("scheme") {
		method.Scheme = new(o.readScheme(nil))
	}
	if o.network {
		method = fault.Must(method.ForNetworks())
	}
	if o.tune {
		method.Parameters = fault.Must(method.Tune(o.ctx, problem, o.iterations))
	}
	return method
}

func (o *optimizeFlags) withNoise(problem optimize.Problem) optimize.Problem {
	if !(o.noise >= 0) || math.IsInf(o.noise, 0) {
		fault.Raisef("--noise must be a size that is not negative")
	}
	if o.noise == 0 {
		return problem
	}
	exact, random := problem.Objective, rand.New(rand.NewPCG(1, 1))
	problem.Objective = func(x, gradient []float64) float64 {
		f := exact(x, gradient)
		for i := range gradient {
			gradient[i] += o.noise * random.NormFloat64()
		}
		return f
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
			gradient := floats.Norm(it.Gradient, 2)
			fault.Must(fmt.Fprintf(w, "%d,%v,%v,%v,%v\n", it.Iteration, it.F, gradient, it.State.S, it.Sigma))
			return
		}
		fault.Check(w.Flush())
		fault.Check(file.Commit())
	}
}
