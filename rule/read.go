package rule

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// reading holds a rule while it is read. Every name is first read as one scalar.
type reading struct {
	*reader.Reader
	opts    Options
	lines   []line
	targets []*ring.Gen
	// gradients names the functions that stand as ∇f, and couplings the places that mix the components of a vector.
	gradients   []string
	couplings   []fault.Place
	uncertainty float64
}

// customarySteps are taken for the step, in this order, where a rule has no h.
var customarySteps = strings.Fields("dt lr learning_rate step_size stepsize eta alpha tau")

func read(text string, opts Options, isGrouped bool) *Rule {
	if len(text) > limit.InputBytes || opts.Dim < 0 || opts.Dim > limit.Arguments {
		fault.Raisef("a rule has at most %s, and a dimension from 1 to %d", limit.Bytes(limit.InputBytes), limit.Arguments)
	}
	text, ofHalves := withoutHalves(strings.NewReplacer(`\\`, "\n", "&", "", `\Delta t`, "dt", "Δt", "dt").Replace(comment().ReplaceAllStringFunc(text, blank)))
	text = withoutIndices(text)
	chart := reader.NewFreeChart(nil, false)
	r := &reading{opts: opts, lines: linesOf(text)}
	functionSettings, settings, warning := r.settings(text)
	r.Reader = reader.NewIn(chart, settings)
	r.Grouped, r.Watchful = isGrouped, !isGrouped
	p := &update.Program{Names: &value.Names{Chart: chart, Dim: 1, ToOuter: chart.Outer, ToInner: chart.Inner}}
	for _, name := range opts.Noise {
		p.Noise = append(p.Noise, r.symbol(name))
	}
	r.assignments(p)
	r.dropCounters(p)
	r.findState(p)
	p.Gradients = r.gradients
	rule := &Rule{options: opts, uncertainty: r.uncertainty}
	rule.program, rule.dim = r.inComponents(p, functionSettings)
	rule.warnings = slices.DeleteFunc(slices.Concat(ofHalves, warning, r.Warnings()), func(warning string) bool {
		return strings.Contains(warning, "random noise") && opts.Noise != nil
	})
	return rule
}

func (r *reading) symbol(name string) *ring.Gen {
	return ring.Symbol(r.Chart().Inner(fault.Must(syntax.ParseName(name))))
}

// settings returns those of the functions under ∇, which wait for the dimension, and the others with the name of the step.
func (r *reading) settings(text string) (functions, others, warnings []string) {
	for _, setting := range r.opts.Settings {
		left, _, _ := strings.Cut(setting, "=")
		if strings.Contains(left, "(") && gradientMark().MatchString(text) {
			functions = append(functions, setting)
		} else {
			others = append(others, setting)
		}
	}
	names, step := append(syntax.Names(text), anyWord().FindAllString(text, -1)...), r.opts.StepName
	if step == "" && !slices.Contains(names, "h") {
		found := slices.IndexFunc(customarySteps, func(name string) bool { return slices.Contains(names, name) })
		if found < 0 {
			fault.Raisef("the rule holds no step h; --step-name gives it another name")
		}
		step = customarySteps[found]
		if found > 4 {
			warnings = append(warnings, "the rule holds no h, so "+step+" is read as the step; --step-name chooses another")
		}
	}
	if step == "" || step == "h" {
		return functions, others, warnings
	}
	step = fault.Must(syntax.ParseName(step))
	if !slices.Contains(names, step) || slices.Contains(syntax.Names(text), "h") {
		fault.Raisef("the step is called %s, so the rule must hold that name, and no h", step)
	}
	return functions, append(others, step+"=h"), warnings
}

var (
	gradientMark = pattern.New(`∇|\\nabla|\bgrad\w*\(`)
	anyWord      = pattern.New(`[A-Za-z]\w*`)
	gradientName = pattern.New(`^(?:gradient|(?:grad|nabla)_?(\pL\w*))$`)
)

func (r *reading) parse(place fault.Place) (*syntax.Node, []error) {
	dialect := r.Dialect()
	known := dialect.Known
	dialect.Known = func(name string) bool { return known(name) || name == "lr" || name == "eps" || name == "dt" }
	node, warnings, err := syntax.ParseAt(place, dialect)
	fault.Check(err)
	return node, warnings
}

func (r *reading) assignments(p *update.Program) {
	for _, l := range r.lines {
		s := update.Statement{Text: strings.Join(strings.Fields(textOf(l.place)), " ")}
		for _, target := range l.targets {
			name, _ := r.parse(target)
			if name.Kind != syntax.Name || name.Name == "h" || name.Name == "pi" || r.IsSet(name.Name) || slices.Contains(p.Noise, ring.Symbol(name.Name)) {
				target.Raisef("only a variable can be assigned, and not the step, the noise or a name that is set")
			}
			s.Targets = append(s.Targets, ring.Symbol(name.Name))
		}
		p.Statements, r.targets = append(p.Statements, s), append(r.targets, s.Targets...)
	}
	var formulas []reader.Formula
	for n, l := range r.lines {
		for i, place := range l.values {
			node, warnings := r.parse(place)
			node.Walk(r.prepare)
			if l.operator != 0 {
				own := &syntax.Node{Kind: syntax.Name, Place: l.targets[i], Name: p.Statements[n].Targets[i].Name}
				node = &syntax.Node{Kind: syntax.Sum, Place: l.place, Args: []*syntax.Node{own, node}, Ops: []byte{'+', l.operator}}
				if l.operator == '*' || l.operator == '/' {
					node.Kind, node.Ops[0] = syntax.Product, '*'
				}
			}
			formulas = append(formulas, r.Adopt("", node, warnings))
		}
	}
	_, values := r.Read(1, formulas...)
	for n, s := range p.Statements {
		p.Statements[n].Values, values = values[:len(s.Targets)], values[len(s.Targets):]
	}
}

// prepare writes each gradient as the derivative of a function of one scalar, and notes what only one dimension allows.
func (r *reading) prepare(n *syntax.Node) {
	const longDecimal = 6
	match := gradientName().FindStringSubmatch(n.Name)
	switch {
	case n.Kind == syntax.Gradient:
		*n = *r.derivative(n, n.Args[0])
	case n.Kind == syntax.Call && match != nil && len(n.Slots) == 0:
		n.Name = cmp.Or(match[1], "f")
		*n = *r.derivative(n, new(*n))
	case n.Kind == syntax.Name && (n.Name == "grad" || n.Name == "gradient" || n.Name == "dx") && !slices.Contains(r.targets, ring.Symbol(n.Name)):
		n.Place.Raisef("%s would be a constant; write the gradient with the point at which it is taken, as in ∇f(x)", n.Name)
	case n.Kind == syntax.Number && n.Digits >= longDecimal:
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
	case operand.Kind == syntax.Name && !slices.Contains(r.targets, ring.Symbol(operand.Name)) && slices.Contains(r.targets, r.symbol("x")):
		call.Name, call.Args = operand.Name, []*syntax.Node{{Kind: syntax.Name, Place: operand.Place, Name: r.symbol("x").Name}}
	case !strings.HasPrefix(whole.Place.Text(), "grad(") || operand.Kind == syntax.Call:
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
			if logarithm == nil || logarithm.Name != "log" || counter == contact.T && len(counters) == 1 && slices.Contains(r.targets, counter) {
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

// findState tells the state from the temporaries, and the implicit statements from the others.
func (r *reading) findState(p *update.Program) {
	var given, assigned []*ring.Gen
	for _, name := range r.opts.State {
		if !slices.Contains(r.targets, r.symbol(name)) {
			fault.Raisef("the state names %s, which no statement assigns", name)
		}
		given = append(given, r.symbol(name))
	}
	p.State = slices.Clone(given)
	for n, s := range p.Statements {
		for _, g := range r.targets {
			holds := func(v ring.Poly) bool { return v.DependsOn(g) }
			if slices.Contains(assigned, g) || slices.Contains(p.State, g) || !slices.ContainsFunc(s.Values, holds) {
				continue
			}
			switch {
			case slices.Contains(s.Targets, g) && !slices.ContainsFunc(atZeroStep(s), holds):
				p.Statements[n].IsImplicit = true
			case given != nil:
				fault.Raisef("%s: %s is read before it is assigned, and is not in the state", s.Text, p.Names.Outer(g.Name))
			default:
				p.State = append(p.State, g)
			}
		}
		assigned = append(assigned, s.Targets...)
	}
	if p.State == nil {
		fault.Raisef("no variable is read before it is assigned, so the rule keeps nothing from step to step; --state names the state")
	}
	for _, s := range p.Statements {
		if s.IsImplicit && slices.ContainsFunc(s.Targets, func(g *ring.Gen) bool { return slices.Contains(p.State, g) }) {
			fault.Raisef("%s: an implicit statement gives only temporaries", s.Text)
		}
	}
	for _, g := range p.Variables()[len(p.State):] {
		if !slices.ContainsFunc(p.Polys(), func(v ring.Poly) bool { return v.DependsOn(g) }) {
			r.Warnf("%s is assigned and never read, so it contributes nothing", p.Names.Outer(g.Name))
		}
	}
	if given == nil {
		slices.SortStableFunc(p.State, func(a, b *ring.Gen) int { return cmp.Compare(rank(p.Names.Outer(a.Name)), rank(p.Names.Outer(b.Name))) })
	}
}

func atZeroStep(s update.Statement) (values []ring.Poly) {
	reader.Labelled(s.Text, func() { values = ring.Vector(s.Values).Map(contact.AtZeroStep) })
	return values
}

var positionName = pattern.New(`^([xyzqrw]|theta|phi|pos|position|params?|weights?)_?\d*$`)

// rank puts the positions first in a state.
func rank(name string) int {
	if positionName().MatchString(name) {
		return 0
	}
	return 1
}
