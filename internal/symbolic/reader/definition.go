package reader

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// definition is the value that a setting gives to a parameter or to a function.
type definition struct {
	name    string
	formals []string
	body    *syntax.Node
}

func (r *Reader) define(setting string) {
	if r.defineIndexed(setting) {
		return
	}
	left, body, warnings, err := syntax.ParseEquation(setting, r.dialectOf(setting))
	if err != nil && r.forWeights && (strings.Contains(setting, `\sum`) || strings.Contains(setting, "∑")) {
		return // a sum over the particles is for the terms, whose reader knows their number
	}
	if list, ok := r.listIn(setting, err); ok {
		r.defineList(SetName(setting), list)
		return
	}
	fault.Check(err)
	r.addDefinition(left, body, warnings)
}

func (r *Reader) addDefinition(left, body *syntax.Node, warnings []error) {
	d := &definition{name: left.Name, body: body}
	switch {
	case left.Kind != syntax.Name && left.Kind != syntax.Call || len(left.Slots) > 0:
		left.Place.Raisef("expected a parameter or a function before =, as in gamma=0.5 or f(x)=x^4/4")
	case syntax.IsCoordinate(d.name) && !r.forWeights || isBuiltin(d.name) || d.name == "pi":
		left.Place.Raisef("%s is built in and cannot be set", r.chart.Outer(d.name))
	case r.definitions[d.name] != nil:
		left.Place.Raisef("%s is set twice", d.name)
	}
	for _, formal := range left.Args {
		if formal.Kind != syntax.Name || slices.Contains(d.formals, formal.Name) {
			formal.Place.Raisef("the arguments of a definition are distinct names")
		}
		d.formals = append(d.formals, formal.Name)
	}
	r.definitions[d.name] = d
	r.Adopt("setting", body, warnings)
}

// enter evaluates the body of a definition with its formals bound.
func (e *evaluator) enter(d *definition, at fault.Place, bound map[string]value) value {
	const mostCalls, mostLevels = 100_000, 100
	if slices.Contains(e.active, d) {
		at.Raisef("%s is defined in terms of itself", d.name)
	}
	e.calls++
	if e.calls > mostCalls || len(e.active) > mostLevels {
		at.Raisef("the definitions exceed the limit of %d uses or %d levels", mostCalls, mostLevels)
	}
	outer := e.bound
	e.bound, e.active = bound, append(e.active, d)
	result := e.value(d.body)
	e.bound, e.active = outer, e.active[:len(e.active)-1]
	return result
}

// defined returns a defined function at args, differentiated orders[i] times by scalar argument i.
func (e *evaluator) defined(d *definition, call *syntax.Node, args []value, orders []int) value {
	// A derivative is taken by a stand-in, which then receives the argument.
	actual := map[*ring.Gen]ring.Poly{}
	standIns := make([]*ring.Gen, len(args))
	args = slices.Clone(args)
	for i, order := range orders {
		if order > 0 {
			standIns[i] = ring.Symbol("#" + d.name + strconv.Itoa(i))
			actual[standIns[i]], args[i] = args[i].parts[0], scalar(standIns[i].Poly())
		}
	}
	result := e.enter(d, call.Place, e.bind(d, call, args))
	if len(actual) > 0 {
		result.parts = result.parts.Map(func(p ring.Poly) ring.Poly {
			for i, order := range orders {
				for range order {
					p = p.Diff(standIns[i])
				}
			}
			return p.Substitute(actual)
		})
	}
	return result
}

// bind matches arguments to formals. In components, f(x) and f(x1,x2) match each other.
func (e *evaluator) bind(d *definition, call *syntax.Node, args []value) map[string]value {
	bound := map[string]value{}
	if len(args) == len(d.formals) {
		for i, formal := range d.formals {
			bound[formal] = args[i]
		}
		return bound
	}
	flat := flatten(args)
	if e.dim == ring.AnyDim {
		raiseShape(call.Place, "%s is defined with %d arguments", d.name, len(d.formals))
	}
	for _, formal := range d.formals {
		width := 1
		if ring.IsVectorName(formal) {
			width = int(e.dim)
		}
		if len(flat) < width {
			break
		}
		bound[formal], flat = value{flat[:width], width > 1}, flat[width:]
	}
	if len(flat) > 0 || len(bound) < len(d.formals) {
		call.Place.Raisef("%s is defined with %d arguments and used with %d", d.name, len(d.formals), len(args))
	}
	return bound
}

func flatten(values []value) (flat ring.Vector) {
	for _, v := range values {
		flat = append(flat, v.parts...)
	}
	return flat
}

// dialectOf reads a parameter's value with the literals of a weight. In f(x)=…, x is
// the argument whatever the coordinates are called.
func (r *Reader) dialectOf(setting string) syntax.Dialect {
	left, right, _ := strings.Cut(setting, "=")
	dialect, names := r.Dialect(), syntax.Names(left)
	if isPlainList(right) { // it may be long, and holds no name
		setting = left
	}
	dialect.Literals = r.forWeights || len(names) == 1 && !holdsCoordinate(setting, r.chart)
	if len(names) > 1 {
		dialect.Formals = names[1:]
	}
	dialect.Rename = func(name string) string {
		inner := r.chart.Inner(name)
		if inner == displaced+name && len(names) > 1 && slices.Contains(names[1:], vectorOf(name)) {
			return name
		}
		return inner
	}
	return dialect
}

func isPlainList(text string) bool {
	for item := range strings.SplitSeq(text, ",") {
		if !syntax.IsPlainNumber(strings.TrimSpace(item)) {
			return false
		}
	}
	return true
}

func holdsCoordinate(text string, chart Chart) bool {
	isCoordinate := func(name string) bool { return syntax.IsCoordinate(chart.Inner(name)) }
	return slices.ContainsFunc(syntax.Names(text), isCoordinate)
}

// piecewise returns max, min or clip as a choice among its arguments, for numerics.
func (e *evaluator) piecewise(name string, args []*syntax.Node) (_ ring.Poly, ok bool) {
	if name == "clip" && len(args) == 3 {
		return ring.Clip(e.scalar(args[0]), e.scalar(args[1]), e.scalar(args[2])), true
	}
	if name != "max" && name != "min" || len(args) < 2 {
		return ring.Poly{}, false
	}
	choose := ring.Max
	if name == "min" {
		choose = ring.Min
	}
	chosen := e.scalar(args[0])
	for _, arg := range args[1:] {
		chosen = choose(chosen, e.scalar(arg))
	}
	return chosen, true
}

// familiar evaluates a function that every reader knows by its name, or refuses it.
func (e *evaluator) familiar(n *syntax.Node, text string) value {
	if text == "" {
		n.Place.Raisef("the function %s is not supported; "+
			"write it in elementary functions, or give an unknown function another name", n.Name)
	}
	// For some summands the argument may be exactly 0, where sign(u)² is not 1, and where rounding would pick a side.
	if _, jumps := middleOfJump[syntax.FamiliarName(n.Name)]; jumps && e.loop != nil && len(n.Args) == 1 {
		symbols := e.scalar(n.Args[0]).Symbols()
		moves := func(g *ring.Gen) bool { return isCoordinate(g) || e.loop.columns[g].isCoordinate }
		isSign := syntax.FamiliarName(n.Name) == "sign" // whose square hides what made it 0
		if slices.ContainsFunc(symbols, (*ring.Gen).IsColumn) && (isSign || !slices.ContainsFunc(symbols, moves)) {
			e.loop.giveUp("has a sign, or a step that only its indices decide")
		}
	}
	if name := syntax.FamiliarName(n.Name); e.Grouped && len(n.Slots) == 0 {
		if name == "logaddexp" && len(n.Args) == 2 {
			a, b := e.scalar(n.Args[0]), e.scalar(n.Args[1])
			return scalar(e.group(b.Add(ring.Whole("softplus", a.Sub(b)))))
		}
		if branches, ok := e.piecewise(name, n.Args); ok {
			return scalar(branches)
		}
		if elementary.Index(name) >= 0 && len(n.Args) == 1 {
			return scalar(ring.Whole(name, e.scalar(n.Args[0])))
		}
	}
	if middle, jumps := middleOfJump[syntax.FamiliarName(n.Name)]; jumps && len(n.Args) == 1 && len(n.Slots) == 0 {
		if e.scalar(n.Args[0]).IsZero() {
			return scalar(ring.Constant(middle))
		}
	}
	left, body, _, err := syntax.ParseEquation(text, syntax.Dialect{})
	fault.Check(err)
	d := &definition{name: n.Name, body: body}
	for _, formal := range left.Args {
		d.formals = append(d.formals, formal.Name)
	}
	args := make([]value, len(n.Args))
	for i, arg := range n.Args {
		args[i] = e.value(arg)
		if !strings.EqualFold(n.Name, "abs2") {
			e.asScalar(args[i], arg)
		}
	}
	// The error of a built-in text belongs to the call.
	var result value
	err = fault.Try(func() {
		for len(d.formals) == 2 && len(args) > 2 { // max(a,b,c) is max(max(a,b),c)
			args = append([]value{e.defined(d, n, args[:2], nil)}, args[2:]...)
		}
		if len(args) != len(d.formals) {
			n.Place.Raisef("%s takes %d arguments, not %d", n.Name, len(d.formals), len(args))
		}
		orders := make([]int, len(args))
		for _, slot := range n.Slots {
			orders[slot]++
		}
		result = e.defined(d, n, args, orders)
	})
	if placed := new(fault.Error); errors.As(err, &placed) {
		n.Place.Raisef("%s", placed.Message)
	}
	fault.Check(err)
	return result
}

// middleOfJump holds the values at 0 of the functions whose formula is 0/0 there.
var middleOfJump = map[string]ring.Rat{"sign": ring.Integer(0), "heaviside": ring.Fraction(1, 2)}
