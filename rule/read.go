package rule

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/rule/internal/lines"
)

// reading holds a rule while it is read. A name is one scalar, or stands for a vector of any length,
// unless the rule has a dimension: then each line is written out in components first.
type reading struct {
	*reader.Reader
	opts     Options
	step     *lines.Step
	isTarget map[*ring.Gen]bool
	// isBold says, by its name, whether a variable is assigned in bold type or with an arrow.
	isBold map[string]bool
	// functions holds the settings that define one, by its name.
	functions map[string]string
	// gradients names the functions that stand as ∇f.
	gradients []string
	// mixesComponents says that a norm, a dot product or a Hessian stands somewhere.
	mixesComponents bool
	hasCross        bool
	listLength      int // of the lists that stand as vectors
	decimals        longDecimals
	// biasCorrection spells one such as 1 - b1^t that was taken for its limit.
	biasCorrection string
	warnings       []string
}

// assignment is a line as trees. Each target has a value and, if its equation must be solved for it, a left side.
type assignment struct {
	lines.Line
	targets       []*ring.Gen
	values, lefts []*syntax.Node
}

// read makes the program of a rule. If it is grouped, no sum is multiplied out, so that it runs as it was typed.
func read(step *lines.Step, opts Options, isGrouped bool, decimals longDecimals) *Rule {
	if opts.Dim < 0 || opts.Dim > limit.Arguments {
		fault.Raisef("a rule has a dimension from 1 to %d", limit.Arguments)
	}
	chart := reader.NewFreeChart(nil, false)
	r := &reading{opts: opts, step: step, isTarget: map[*ring.Gen]bool{}, functions: map[string]string{}}
	r.isBold = map[string]bool{}
	r.decimals = decimals
	parameters := r.sortSettings()
	r.Reader = reader.NewIn(chart, parameters)
	p := &update.Program{Names: &value.Names{Chart: chart, Dim: 1, ToOuter: chart.Outer, ToInner: chart.Inner}}
	p.Noise, p.State = list.Map(step.Noise, r.symbol), list.Map(opts.State, r.symbol)
	assignments := r.dropBiasCorrections(r.parseLines(p.Noise))
	r.refuseIdleNoise(assignments)
	r.doubtFrozenCounter(assignments)

	dim := r.dimension()
	if dim > 1 {
		assignments = r.inComponents(assignments, p, dim)
	} else if r.gradients == nil {
		r.Reader = reader.NewIn(chart, append(parameters, r.functionSettings()...))
	}
	r.Grouped, r.Watchful = isGrouped, !isGrouped && !r.hasCross
	r.IsVariable = func(name string) bool { return r.isTarget[ring.Symbol(name)] }
	p.Statements = r.evaluate(assignments)
	r.addClock(p)
	r.findState(p)
	r.doubtConstantForces(p)
	p.Gradients = r.gradients

	rule := &Rule{options: opts, slack: r.decimals.slack, noted: r.decimals, biasCorrection: r.biasCorrection}
	rule.program, rule.dim = r.withFunctions(p, dim)
	r.doubtJumps(rule.program)
	rule.hasOwnDim = dim > 1 && opts.Dim == 0
	rule.warnings = slices.Concat(step.Warnings, r.warnings, r.Warnings())
	if step.Noise != nil { // the reader does not know that the noise is declared
		isAboutNoise := func(warning string) bool { return strings.Contains(warning, "random noise") }
		rule.warnings = slices.DeleteFunc(rule.warnings, isAboutNoise)
	}
	return rule
}

func (r *reading) symbol(name string) *ring.Gen {
	return ring.Symbol(r.Chart().Inner(fault.Must(syntax.ParseName(name))))
}

// refuseIdleNoise finds the names of the noise that neither a line nor a setting holds. One must be left.
func (r *reading) refuseIdleNoise(assignments []assignment) {
	isHeld := list.Set(syntax.Names(strings.Join(r.opts.Settings, " ")))
	for _, a := range assignments {
		for _, side := range slices.Concat(a.values, a.lefts) {
			if side != nil {
				side.Walk(func(n *syntax.Node) { isHeld[r.Chart().Outer(n.Name)] = true })
			}
		}
	}
	idle := slices.DeleteFunc(slices.Clone(r.opts.Noise), func(name string) bool {
		return isHeld[r.Chart().Outer(r.symbol(name).Name)]
	})
	const message = "the noise %s stands nowhere in the rule; the entries of an array are named as in xi_0"
	if len(idle) > 0 && len(idle) == len(r.opts.Noise) {
		fault.Raisef(message, idle[0])
	} else if len(idle) > 0 {
		r.warnings = append(r.warnings, fmt.Sprintf(message, idle[0]))
	}
}

// isConstant reports whether neither a line nor a setting gives a name a value.
func (r *reading) isConstant(name string) bool {
	return !r.isTarget[ring.Symbol(name)] && !r.IsSet(name)
}

func (r *reading) warnAt(n *syntax.Node, format string, args ...any) {
	if warning := n.Place.Errorf(format, args...).Error(); !slices.Contains(r.warnings, warning) {
		r.warnings = append(r.warnings, warning)
	}
}

// sortSettings sets those of functions aside, and returns the others with the name of the step.
// The caller's settings go before those of the rule's own text.
func (r *reading) sortSettings() (parameters []string) {
	given := list.Set(list.Map(r.opts.Settings, reader.SetName))
	isOverridden := func(setting string) bool { return given[reader.SetName(setting)] }
	own := slices.DeleteFunc(slices.Clone(r.step.Settings), isOverridden)
	r.opts.Settings = list.Map(slices.Concat(r.opts.Settings, own), r.decimals.noteSetting)
	for _, setting := range r.opts.Settings {
		switch name := reader.SetName(setting); {
		case !definesFunction(setting):
			parameters = append(parameters, setting)
		case r.functions[name] != "":
			fault.Raisef("%s is set twice", name)
		default:
			r.functions[name] = setting
		}
	}
	if r.step.Name != "h" {
		parameters = append(parameters, r.step.Name+"=h")
	}
	return parameters
}

func definesFunction(setting string) bool {
	left, _, _ := strings.Cut(setting, "=")
	return strings.Contains(left, "(")
}

func (r *reading) functionSettings() []string {
	isParameter := func(setting string) bool { return !definesFunction(setting) }
	return slices.DeleteFunc(slices.Clone(r.opts.Settings), isParameter)
}

func (r *reading) dialect() syntax.Dialect {
	dialect := r.Dialect()
	known := dialect.Known
	dialect.KeepsCross, dialect.DerivativesTakePoints = true, true
	dialect.Known = func(name string) bool {
		isCustomary := name == "lr" || name == "eps" || name == "dt"
		return isCustomary || known(name) || r.step.Names[name] || r.functions[name] != ""
	}
	return dialect
}

func (r *reading) parse(formula source.Tokens) *syntax.Node {
	node, warnings := formula.Parse(r.dialect())
	const enough = 10
	for _, warning := range warnings {
		if len(r.warnings) < enough {
			r.warnings = append(r.warnings, warning.Error())
		}
	}
	return node
}

// parseLines reads all targets first, since the meaning of a name in a value depends on whether it is one.
func (r *reading) parseLines(noise []*ring.Gen) (assignments []assignment) {
	spellings := componentSpellings{}
	for _, line := range r.step.Lines {
		for _, side := range slices.Concat(line.Targets, line.Values) {
			spellings.check(side)
		}
		a := assignment{Line: line}
		for _, target := range line.Targets {
			name := r.parse(target)
			g := ring.Symbol(name.Name)
			isReserved := g == contact.Step || name.Name == "pi" || r.IsSet(name.Name) || slices.Contains(noise, g)
			if name.Kind != syntax.Name || isReserved {
				target.Place().Raisef("only a variable can be assigned, and not the step, " +
					"the noise or a name that is set")
			}
			if slices.Contains(a.targets, g) {
				target.Place().Raisef("this line assigns %v twice", target)
			}
			r.noteFont(name)
			a.targets, r.isTarget[g] = append(a.targets, g), true
		}
		assignments = append(assignments, a)
	}
	for n := range assignments {
		a := &assignments[n]
		a.lefts = make([]*syntax.Node, len(a.targets))
		for i, formula := range a.Values {
			a.values = append(a.values, r.formula(formula, a.Operator, a.targets[i]))
			if i < len(a.Lefts) && a.Lefts[i] != nil {
				a.lefts[i] = r.formula(a.Lefts[i], "", nil)
			}
		}
	}
	return assignments
}

// formula parses one side of a line. After += and its kin, the target is its first operand.
func (r *reading) formula(tokens source.Tokens, operator string, target *ring.Gen) *syntax.Node {
	node := r.parse(tokens)
	node.Walk(r.resolvePartial)
	r.resolveNorms(node)
	node.Walk(r.prepare)
	if operator == "" {
		return node
	}
	operands := []*syntax.Node{{Kind: syntax.Name, Place: node.Place, Name: target.Name}, node}
	if operator == "*" || operator == "/" {
		return &syntax.Node{Kind: syntax.Product, Place: node.Place, Args: operands, Ops: []byte("*" + operator)}
	}
	return &syntax.Node{Kind: syntax.Sum, Place: node.Place, Args: operands, Ops: []byte("+" + operator)}
}

func (r *reading) evaluate(assignments []assignment) (statements []update.Statement) {
	var formulas []reader.Formula
	for _, a := range assignments {
		for _, node := range slices.Concat(a.values, a.lefts) {
			if node != nil {
				formulas = append(formulas, r.Adopt("", node, nil))
			}
		}
	}
	_, values := r.Read(1, formulas...)
	for _, a := range assignments {
		s := update.Statement{Targets: a.targets, Text: a.String()}
		s.Values, values = values[:len(s.Targets)], values[len(s.Targets):]
		for i, left := range a.lefts {
			if left != nil {
				s.Values[i], values = solved(values[0], s.Values[i], s.Targets[i], left.Place), values[1:]
			}
		}
		if !r.Grouped {
			s.Values = ring.Vector(s.Values).Map(forPositiveStep)
		}
		if a.IsSystem {
			makeImplicit(&s, a.Place)
		}
		statements = append(statements, s)
	}
	return statements
}

// prepare writes each gradient as the derivative of a function of one scalar, and notes what needs components.
func (r *reading) prepare(n *syntax.Node) {
	function, isGradient := gradientOf(n.Name)
	isGradient = isGradient && r.functions[n.Name] == ""
	switch {
	case n.Kind == syntax.Gradient && r.functions["grad"] != "":
		n.Place.Raisef("grad means the gradient, so give the function that is defined here another name")
	case n.Kind == syntax.Gradient:
		*n = *r.derivative(n, n.Args[0])
	case n.Kind == syntax.Call && isGradient && len(n.Slots) == 0:
		n.Name = function
		*n = *r.derivative(n, new(*n))
	case n.Kind == syntax.Name && (isGradient || n.Name == "dx") && r.isConstant(n.Name):
		n.Place.Raisef("%s would be a constant; "+
			"write the gradient with the point at which it is taken, as in ∇f(x)", n.Name)
	case n.Kind == syntax.Name && r.ListLength(n.Name) > 0:
		r.listLength = r.ListLength(n.Name)
	case n.Kind == syntax.Number:
		r.decimals.note(n)
	case n.Kind == syntax.Product:
		r.resolveCrosses(n)
	}
	r.hasCross = r.hasCross || isCross(n)
	r.mixesComponents = r.mixesComponents || isNorm(n) || slices.Contains(n.Ops, '.') || len(n.Slots) > 1
}
