package rule

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/rule/internal/lines"
)

// reading holds a rule while it is read. Every name is first read as one scalar.
type reading struct {
	*reader.Reader
	opts     Options
	step     *lines.Step
	isTarget map[*ring.Gen]bool
	// defined holds the functions that the rule's own text defines.
	defined map[string]bool
	// gradients names the functions that stand as ∇f, and couplings the places that mix the components of a vector.
	gradients   []string
	couplings   []fault.Place
	uncertainty float64
}

func read(step *lines.Step, opts Options, isGrouped bool) *Rule {
	if opts.Dim < 0 || opts.Dim > limit.Arguments {
		fault.Raisef("a rule has a dimension from 1 to %d", limit.Arguments)
	}
	chart := reader.NewFreeChart(nil, false)
	r := &reading{opts: opts, step: step, isTarget: map[*ring.Gen]bool{}, defined: map[string]bool{}}
	functionSettings, settings := r.settings()
	r.Reader = reader.NewIn(chart, settings)
	r.Grouped, r.Watchful = isGrouped, !isGrouped
	p := &update.Program{Names: &value.Names{Chart: chart, Dim: 1, ToOuter: chart.Outer, ToInner: chart.Inner}}
	for _, name := range step.Noise {
		p.Noise = append(p.Noise, r.symbol(name))
	}
	r.assignments(p)
	r.dropCounters(p)
	r.findState(p)
	r.doubtConstantForces(p)
	p.Gradients = r.gradients
	rule := &Rule{options: opts, uncertainty: r.uncertainty}
	rule.program, rule.dim = r.inComponents(p, functionSettings)
	rule.warnings = slices.DeleteFunc(slices.Concat(step.Warnings, r.Warnings()), func(warning string) bool {
		return strings.Contains(warning, "random noise") && step.Noise != nil
	})
	return rule
}

func (r *reading) symbol(name string) *ring.Gen {
	return ring.Symbol(r.Chart().Inner(fault.Must(syntax.ParseName(name))))
}

// settings returns those of the functions under ∇, which wait for the dimension, and the others with the name of the step.
// The caller's settings go before those of the rule's own text.
func (r *reading) settings() (functions, others []string) {
	r.opts.Settings = slices.Clone(r.opts.Settings)
	for _, setting := range r.step.Settings {
		name := reader.SetName(setting)
		r.defined[name] = true
		if !slices.ContainsFunc(r.opts.Settings, func(given string) bool { return reader.SetName(given) == name }) {
			r.opts.Settings = append(r.opts.Settings, setting)
		}
	}
	hasGradient := slices.ContainsFunc(r.step.Formulas(), func(formula source.Tokens) bool {
		return formula.Holds(func(t source.Token) bool {
			_, isGradient := gradientOf(t.Text)
			return strings.Contains(t.Text, "∇") || t.Is(`\nabla`) || isGradient && !r.defined[t.Text]
		})
	})
	for _, setting := range r.opts.Settings {
		left, _, _ := strings.Cut(setting, "=")
		if strings.Contains(left, "(") && hasGradient {
			functions = append(functions, setting)
		} else {
			others = append(others, setting)
		}
	}
	if r.step.Name != "h" {
		others = append(others, r.step.Name+"=h")
	}
	return functions, others
}

// gradientOf returns the f of grad_f and nabla_f. A plain grad or gradient is that of f too.
func gradientOf(name string) (function string, ok bool) {
	for _, prefix := range []string{"gradient", "grad", "nabla"} {
		if rest, ok := strings.CutPrefix(name, prefix); ok {
			function = cmp.Or(strings.TrimPrefix(rest, "_"), "f")
			return function, function[0] > '9'
		}
	}
	return "", false
}

func (r *reading) parse(formula source.Tokens) (*syntax.Node, []error) {
	dialect := r.Dialect()
	known := dialect.Known
	dialect.Known = func(name string) bool {
		return known(name) || r.step.Names[name] || name == "lr" || name == "eps" || name == "dt"
	}
	return formula.Parse(dialect)
}

func (r *reading) assignments(p *update.Program) {
	for _, line := range r.step.Lines {
		s := update.Statement{Text: line.String()}
		for _, target := range line.Targets {
			name, _ := r.parse(target)
			isReserved := name.Name == "h" || name.Name == "pi" || r.IsSet(name.Name) || slices.Contains(p.Noise, ring.Symbol(name.Name))
			if name.Kind != syntax.Name || isReserved {
				target.Place().Raisef("only a variable can be assigned, and not the step, the noise or a name that is set")
			}
			if slices.Contains(s.Targets, ring.Symbol(name.Name)) {
				target.Place().Raisef("this line assigns %v twice", target)
			}
			s.Targets = append(s.Targets, ring.Symbol(name.Name))
			r.isTarget[ring.Symbol(name.Name)] = true
		}
		p.Statements = append(p.Statements, s)
	}
	var formulas []reader.Formula
	for n, line := range r.step.Lines {
		for i, formula := range line.Values {
			formulas = append(formulas, r.formula(formula, line.Operator, p.Statements[n].Targets[i]))
		}
		for _, left := range line.Lefts {
			if left != nil {
				formulas = append(formulas, r.formula(left, "", nil))
			}
		}
	}
	_, values := r.Read(1, formulas...)
	for n, line := range r.step.Lines {
		s := &p.Statements[n]
		s.Values, values = values[:len(s.Targets)], values[len(s.Targets):]
		for i, left := range line.Lefts {
			if left != nil {
				s.Values[i], values = solved(values[0], s.Values[i], s.Targets[i], left.Place()), values[1:]
			}
		}
		if line.IsSystem {
			makeImplicit(s, line.Place)
		}
	}
}

// formula parses one side of a line. After += and its kin, the target is its first operand.
func (r *reading) formula(tokens source.Tokens, operator string, target *ring.Gen) reader.Formula {
	node, warnings := r.parse(tokens)
	node.Walk(r.prepare)
	if operator != "" {
		operands := []*syntax.Node{{Kind: syntax.Name, Place: node.Place, Name: target.Name}, node}
		node = &syntax.Node{Kind: syntax.Sum, Place: node.Place, Args: operands, Ops: []byte("+" + operator)}
		if operator == "*" || operator == "/" {
			node.Kind, node.Ops[0] = syntax.Product, '*'
		}
	}
	return r.Adopt("", node, warnings)
}

// prepare writes each gradient as the derivative of a function of one scalar, and notes what only one dimension allows.
func (r *reading) prepare(n *syntax.Node) {
	const longDecimal = 6
	function, isGradient := gradientOf(n.Name)
	isGradient = isGradient && !r.defined[n.Name]
	switch {
	case n.Kind == syntax.Gradient && r.defined["grad"]:
		n.Place.Raisef("grad means the gradient, so give the function that is defined here another name")
	case n.Kind == syntax.Gradient:
		*n = *r.derivative(n, n.Args[0])
	case n.Kind == syntax.Call && isGradient && len(n.Slots) == 0:
		n.Name = function
		*n = *r.derivative(n, new(*n))
	case n.Kind == syntax.Name && (isGradient || n.Name == "dx") && !r.isTarget[ring.Symbol(n.Name)] && !r.IsSet(n.Name):
		n.Place.Raisef("%s would be a constant; write the gradient with the point at which it is taken, as in ∇f(x)", n.Name)
	case n.Kind == syntax.Number && n.Digits >= longDecimal && !n.Value.IsInt():
		r.uncertainty = max(r.uncertainty, math.Pow10(-n.Places), 1e-16)
	case n.Kind == syntax.Norm && !strings.Contains(n.Place.Text(), "abs"), n.Kind == syntax.Product && slices.Contains(n.Ops, '.'), len(n.Slots) > 1:
		r.couplings = append(r.couplings, n.Place)
	}
}

// derivative returns the gradient of an operand: ∇f(u), its power, ∇f at x, or grad(u) for ∇f(u).
func (r *reading) derivative(whole, operand *syntax.Node) *syntax.Node {
	call := &syntax.Node{Kind: syntax.Call, Place: whole.Place, Name: "f", Args: []*syntax.Node{operand}, Slots: []int{0}}
	switch {
	case operand.Kind == syntax.Power && operand.Args[0].Kind == syntax.Call:
		return &syntax.Node{Kind: syntax.Power, Place: whole.Place, Args: []*syntax.Node{r.derivative(whole, operand.Args[0]), operand.Args[1]}}
	case operand.Kind == syntax.Call && len(operand.Args) == 1 && len(operand.Slots) == 0 && !syntax.IsElementary(operand.Name):
		call.Name, call.Args = operand.Name, operand.Args
	case operand.Kind == syntax.Name && !r.isTarget[ring.Symbol(operand.Name)] && r.isTarget[r.symbol("x")]:
		call.Name, call.Args = operand.Name, []*syntax.Node{{Kind: syntax.Name, Place: operand.Place, Name: r.symbol("x").Name}}
	case !strings.Contains(whole.Place.Marked(), "grad(") || operand.Kind == syntax.Call:
		whole.Place.Raisef("a gradient in a rule is that of a function at one point, as in ∇f(x + h*p)")
	}
	if !slices.Contains(r.gradients, call.Name) {
		r.gradients = append(r.gradients, call.Name)
	}
	return call
}

// dropCounters takes Adam's β^t, which dies out with the number t of the step, for 0. A counter that is left unused goes too.
func (r *reading) dropCounters(p *update.Program) {
	isCount := func(s update.Statement) bool {
		return ring.Ungrouped(s.Values[0], nil).Sub(s.Targets[0].Poly()).Equal(ring.Int(1))
	}
	counters := []*ring.Gen{contact.T}
	for _, s := range p.Statements {
		if isCount(s) {
			counters = append(counters, s.Targets[0])
		}
	}
	isDropped := false
	*p = *p.Map(ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		for _, counter := range counters {
			if g.Kind != ring.KindFunction || g.Name != "exp" || !g.DependsOn(counter) {
				continue
			}
			logarithm := g.Args[0].Diff(counter).Gen()
			if logarithm == nil || logarithm.Name != "log" || counter == contact.T && len(counters) == 1 && r.isTarget[counter] {
				continue
			}
			if base, isNumber := rounding.Value(logarithm.Args[0]); !isNumber || base < 1 {
				r.Warnf("powers such as %s^%s die out with the number of the step, and are read as 0: the result holds once they have", p.Names.Printer().Factor(logarithm.Args[0]), p.Names.Outer(counter.Name))
				isDropped = true
				return ring.Poly{}, true
			}
		}
		return ring.Poly{}, false
	}).Of)
	others := slices.DeleteFunc(slices.Clone(p.Statements), isCount)
	isUsed := slices.ContainsFunc((&update.Program{Statements: others}).Polys(), func(v ring.Poly) bool { return slices.ContainsFunc(counters[1:], v.DependsOn) })
	if isDropped && !isUsed {
		p.Statements = others
	}
}
