package rule

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// componentCall is a call that stands for one entry of its argument. Its Digits are the index.
const componentCall = "#component"

func componentOf(place fault.Place, vector *syntax.Node, index int) *syntax.Node {
	call := callOf(place, componentCall, vector)
	call.Digits = index
	return call
}

// isListed reports whether a setting gives a function several components, as B(x)=0,0,x1 does.
func isListed(setting string) bool {
	_, right, _ := strings.Cut(setting, "=")
	return source.Read(right).Tokens.Value().IsArray()
}

// inlined puts the formulas of the functions that are set in place of their calls, so that they act on whole vectors.
// Those under ∇ stay. The arguments are those of the function whose formula this is.
func (r *reading) inlined(n *syntax.Node, arguments map[string]*syntax.Node, count *int, depth int) *syntax.Node {
	const deepest = 20
	countNode(count, n)
	if n.Kind == syntax.Name {
		return r.argumentFor(n, arguments)
	}
	copied := *n
	copied.Args = nil
	for _, arg := range n.Args {
		copied.Args = append(copied.Args, r.inlined(arg, arguments, count, depth))
	}
	setting := r.functions[n.Name]
	if n.Kind != syntax.Call || setting == "" || len(n.Slots) > 0 || slices.Contains(r.gradients, n.Name) {
		return &copied
	}
	left, right, _ := strings.Cut(setting, "=")
	head, body := r.parse(source.Read(left).Tokens), r.parse(source.Read("("+right+")").Tokens)
	body.Walk(r.prepare)
	actual, own := copied.Args, map[string]*syntax.Node{}
	if len(actual) == 1 && len(head.Args) > 1 { // F(x1, x2) takes the components of one vector
		actual = nil
		for i := range head.Args {
			actual = append(actual, componentOf(n.Place, copied.Args[0], i))
		}
	}
	if len(actual) != len(head.Args) || depth == deepest {
		n.Place.Raisef("%s is defined with %d arguments, and not in terms of itself", n.Name, len(head.Args))
	}
	for i, formal := range head.Args {
		own[formal.Name] = actual[i]
	}
	return r.inlined(body, own, count, depth+1)
}

// argumentFor returns the argument that a name in a function's formula means: x itself, or its component x1.
func (r *reading) argumentFor(name *syntax.Node, arguments map[string]*syntax.Node) *syntax.Node {
	if argument := arguments[name.Name]; argument != nil {
		return argument
	}
	outer := r.Chart().Outer(name.Name)
	stem := withoutNumber(outer)
	index, err := strconv.Atoi(strings.TrimPrefix(outer[len(stem):], "_"))
	if whole := arguments[r.Chart().Inner(stem)]; whole != nil && err == nil && index > 0 {
		return componentOf(name.Place, whole, index-1)
	}
	return name
}
