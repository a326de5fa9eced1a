package rule

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// This file reads what books and programs mean by a notation that a formula on its own would take otherwise.

// vectorMark matches LaTeX's bold fonts and its arrow, and those of Unicode.
var vectorMark = pattern.New(`\\(mathbf|bm|boldsymbol|bf|vec)\b|[\x{20d7}\x{1d400}-\x{1d433}\x{1d468}-\x{1d49b}]`)

func hasVectorMark(name *syntax.Node) bool { return vectorMark().MatchString(name.Place.Marked()) }

// noteFont remembers whether a target is written as a vector.
func (r *reading) noteFont(target *syntax.Node) {
	isBold := hasVectorMark(target)
	if wasBold, isSeen := r.isBold[target.Name]; isSeen && wasBold != isBold {
		target.Place.Raisef("this letter is assigned both as a vector and plain; give one of them another name")
	}
	r.isBold[target.Name] = isBold
}

// resolveNorms reads a plain r as |r| where the variable is a bold r.
func (r *reading) resolveNorms(n *syntax.Node) {
	switch {
	case n.Kind == syntax.Name && r.isBold[n.Name] && !hasVectorMark(n):
		r.warnAt(n, "this plain letter is read as the length of the vector with that letter")
		*n = syntax.Node{Kind: syntax.Norm, Place: n.Place, Args: []*syntax.Node{new(*n)}}
	case n.ByOperator: // the other arguments say by what it is differentiated
		r.resolveNorms(n.Args[0])
	default:
		for _, arg := range n.Args {
			r.resolveNorms(arg)
		}
	}
}

// resolvePartial reads ∂_q H(p, q_new) and H_q(p, q_new) as the derivative by the argument in which q stands.
func (r *reading) resolvePartial(n *syntax.Node) {
	if n.ByOperator {
		r.resolveOperator(n)
		return
	}
	function, subscript, hasSubscript := strings.Cut(n.Name, "_")
	if n.Kind != syntax.Call || !hasSubscript || len(n.Args) < 2 || r.functions[n.Name] != "" {
		return
	}
	switch slots := r.slotsOf(n, subscript); {
	case len(slots) == 1 && function == "H" && r.opts.Dim <= 1:
		n.Name, n.Slots = function, append(slots, n.Slots...)
	case len(slots) > 0 && function != "F" && function != "f": // those are the components of a force
		r.warnAt(n, "%s is read as a function of its own; write ∂_%s %s(…) for a derivative", n.Name, subscript, function)
	}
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
		n.Place.Raisef("this holds %s at another step; write the derivative by its argument, as in V'(…) or ∂1H(…)", variable)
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

// counterNames are those that programs give to the number of the step.
var counterNames = strings.Fields("n i j k it iter step istep nstep i_step")

// doubtFrozenCounter warns where the number of the step would pass for a constant: the index of a recurrence
// wherever it is left, and in other rules the n of n*h.
func (r *reading) doubtFrozenCounter(assignments []assignment) {
	const advice = "is read as a constant here; write t for the time"
	var visit func(n *syntax.Node, mayBeTime bool)
	visit = func(n *syntax.Node, mayBeTime bool) {
		if n.IsName(r.step.Counter) && n.Name != contact.T.Name && !r.isTarget[ring.Symbol(n.Name)] {
			r.warnAt(n, "%s counts the steps, and %s", n.Name, advice)
		}
		// A k is more often a rate or a stiffness, as in exp(-k*h).
		if name := r.counterIn(n); name != "" && name != r.step.Counter && (name != "k" || mayBeTime) {
			r.warnAt(n, "%s may count the steps, and %s", name, advice)
		}
		for _, arg := range n.Args {
			visit(arg, mayBeTime || n.Kind == syntax.Call && n.Name != "exp")
		}
	}
	for _, a := range assignments {
		for i, value := range a.values {
			visit(value, a.targets[i] == contact.T)
			if a.lefts[i] != nil {
				visit(a.lefts[i], false)
			}
		}
	}
}

// counterIn returns the n of a product such as w*(n + 1)*h, which holds no variable, or else "".
func (r *reading) counterIn(product *syntax.Node) (name string) {
	isStep := func(n *syntax.Node) bool { return n.IsName(r.step.Name) }
	if product.Kind != syntax.Product || !slices.ContainsFunc(product.Args, isStep) || r.holdsVariable(product) {
		return ""
	}
	for i, factor := range product.Args {
		terms := []*syntax.Node{factor}
		if factor.Kind == syntax.Sum {
			terms = factor.Args
		}
		for _, term := range terms {
			isFree := term.Kind == syntax.Name && !r.IsSet(term.Name)
			if isFree && product.Ops[i] != '/' && slices.Contains(counterNames, term.Name) {
				name = term.Name
			}
		}
	}
	return name
}
