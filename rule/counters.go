package rule

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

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
