package rule

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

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

// derivative returns the gradient of an operand: ∇f(u), its power, ∇f at x, or grad(u) for ∇f(u).
func (r *reading) derivative(whole, operand *syntax.Node) *syntax.Node {
	call := callOf(whole.Place, "f", operand)
	call.Slots = []int{0}
	isPlainCall := operand.Kind == syntax.Call && len(operand.Args) == 1 && len(operand.Slots) == 0
	switch {
	case operand.Kind == syntax.Power && operand.Args[0].Kind == syntax.Call:
		base := r.derivative(whole, operand.Args[0])
		return &syntax.Node{Kind: syntax.Power, Place: whole.Place, Args: []*syntax.Node{base, operand.Args[1]}}
	case isPlainCall && !syntax.IsElementary(operand.Name):
		call.Name, call.Args = operand.Name, operand.Args
	case operand.Kind == syntax.Name && !r.isTarget[ring.Symbol(operand.Name)] && r.isTarget[r.symbol("x")]:
		position := &syntax.Node{Kind: syntax.Name, Place: operand.Place, Name: r.symbol("x").Name}
		call.Name, call.Args = operand.Name, []*syntax.Node{position}
	case !strings.Contains(whole.Place.Marked(), "grad(") || operand.Kind == syntax.Call:
		whole.Place.Raisef("a gradient in a rule is that of a function at one point, as in ∇f(x + h*p)")
	}
	if !slices.Contains(r.gradients, call.Name) {
		r.gradients = append(r.gradients, call.Name)
	}
	return call
}

// resolvePartial reads ∂_q H(p, q_new) and H_q(p, q_new) as the derivative by the argument in which q stands.
func (r *reading) resolvePartial(n *syntax.Node) {
	if n.ByOperator {
		r.resolveOperator(n)
		return
	}
	function, subscript, hasSubscript := strings.Cut(n.Name, "_")
	if n.Kind != syntax.Call || !hasSubscript || r.functions[n.Name] != "" {
		return
	}
	isCalled, partials := r.isCalled(function, len(n.Args)), r.partialSlots(n, subscript)
	isEnergy := slices.Contains([]string{"H", "T", "U", "V"}, function)
	switch slots := r.slotsOf(n, subscript); {
	case len(n.Args) < 2 && !isCalled && !isEnergy:
	case len(slots) == 1 && len(n.Args) > 1 && function == "H" && r.opts.Dim <= 1:
		n.Name, n.Slots = function, append(slots, n.Slots...)
	case isCalled && partials != nil && r.opts.Dim <= 1:
		r.warnAt(n, "%s is read as a derivative of %s; give it another name if it is not", n.Name, function)
		n.Name, n.Slots = function, append(partials, n.Slots...)
	case len(slots) > 0 && (isCalled || function != "F" && function != "f"): // F_x is a component of a force
		r.warnAt(n, "%s is read as a function of its own; "+
			"write ∂_%s %s(…) for a derivative", n.Name, subscript, function)
	}
}

// isCalled reports whether the rule holds a function, or its derivative, with this many arguments.
func (r *reading) isCalled(function string, arguments int) (found bool) {
	for _, formula := range r.step.Formulas() {
		formula.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
			call := ts.At(i + 1)
			if call.Is("'", "′") {
				call = ts.At(i + 2)
			}
			found = found || ts[i].Is(function) && call.IsGroup("(") && len(call.Inside.Split(",")) == arguments
			return nil, 0
		})
	}
	return found
}

// partialSlots returns the arguments that the subscript of f_y or f_ty names, or nil if that is not plain.
func (r *reading) partialSlots(call *syntax.Node, subscript string) (partials []int) {
	if slots := r.slotsOf(call, subscript); len(slots) == 1 {
		return slots
	}
	for _, letter := range subscript {
		slots := r.slotsOf(call, string(letter))
		if len(slots) != 1 {
			return nil
		}
		partials = append(partials, slots[0])
	}
	return partials
}

// resolveOperator leaves a derivative alone if its function holds no other value of the variable.
func (r *reading) resolveOperator(n *syntax.Node) {
	call, variable := n.Args[0], r.Chart().Outer(n.Args[1].Name)
	r.resolvePartial(call)
	isOtherValue := func(m *syntax.Node) bool { return r.isValueOf(m, variable) && m.Name != n.Args[1].Name }
	if !holds(call, isOtherValue) {
		return
	}
	slots := r.slotsOf(call, variable)
	if call.Kind != syntax.Call || call.ByOperator || syntax.IsElementary(call.Name) || len(slots) != 1 {
		n.Place.Raisef("this holds %s at another step; "+
			"write the derivative by its argument, as in V'(…) or ∂1H(…)", variable)
	}
	times, _ := n.Args[2].SmallInteger(limit.Derivative)
	call.Place, call.Slots = n.Place, append(slices.Repeat(slots, times), call.Slots...)
	*n = *call
}

// slotsOf returns the arguments of a call that hold a variable, at whatever step.
func (r *reading) slotsOf(call *syntax.Node, variable string) (slots []int) {
	for slot, arg := range call.Args {
		if holds(arg, func(n *syntax.Node) bool { return r.isValueOf(n, variable) }) {
			slots = append(slots, slot)
		}
	}
	return slots
}

var stepSuffix = pattern.New(`_(new|next|half|old\d*|stage\d+)$`)

// isValueOf reports whether a node is q, q_new, q_half or the like.
func (r *reading) isValueOf(n *syntax.Node, variable string) bool {
	return n.Kind == syntax.Name && stepSuffix().ReplaceAllString(r.Chart().Outer(n.Name), "") == variable
}
