package rule

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

func isCross(n *syntax.Node) bool { return n.Kind == syntax.Call && strings.EqualFold(n.Name, "cross") }

// isNorm tells |u| and norm(u), which take the whole vector, from abs(u).
func isNorm(n *syntax.Node) bool {
	name, _, _ := strings.Cut(strings.ToLower(n.Place.Text()), "(")
	return n.Kind == syntax.Norm && !strings.HasSuffix(name, "abs")
}

// vectorNames are those that physics gives to fields, forces and axes.
var vectorNames = strings.Fields("B E F Omega omega g a b n")

// resolveCrosses makes a call of cross of each × between two vectors in a product. Any other × only multiplies.
func (r *reading) resolveCrosses(product *syntax.Node) {
	at := len(product.Ops) - 1
	for at >= 0 && product.Ops[at] != syntax.Cross {
		at--
	}
	if at < 0 {
		return
	}
	product.Ops[at] = '*'
	left := &syntax.Node{Kind: syntax.Product, Place: product.Place, Args: product.Args[:at], Ops: product.Ops[:at]}
	right := &syntax.Node{Kind: syntax.Product, Place: product.Place, Args: product.Args[at:], Ops: product.Ops[at:]}
	isPlainly := func(n *syntax.Node) bool { return r.namesVector(n) || r.opts.Dim == 3 && r.holdsFreeName(n) }
	isVector := func(n *syntax.Node) bool { return isPlainly(n) || r.holdsVariable(n) }
	if !isVector(left) || !isVector(right) {
		if r.holdsFreeName(left) && r.holdsFreeName(right) {
			r.warnAt(product, "× is read as a plain product; write cross(a, b) for the cross product")
		}
		r.resolveCrosses(product)
		return
	}
	if !isPlainly(left) && !isPlainly(right) {
		r.warnAt(product, "× is read as the cross product in three dimensions; write * for a plain product")
	}
	*product = syntax.Node{Kind: syntax.Call, Place: product.Place, Name: "cross", Args: []*syntax.Node{left, right}}
}

func holds(n *syntax.Node, such func(*syntax.Node) bool) (found bool) {
	n.Walk(func(n *syntax.Node) { found = found || such(n) })
	return found
}

func (r *reading) holdsVariable(n *syntax.Node) bool {
	return holds(n, func(n *syntax.Node) bool {
		return n.Kind == syntax.Gradient || n.Kind == syntax.Name && r.isTarget[ring.Symbol(n.Name)]
	})
}

// holdsFreeName reports whether a formula is more than numbers, the step and what is set to a number.
func (r *reading) holdsFreeName(n *syntax.Node) bool {
	return holds(n, func(n *syntax.Node) bool {
		return n.Kind == syntax.Name && n.Name != "h" && n.Name != "pi" && !r.IsSet(n.Name)
	})
}

// namesVector reports whether a formula holds a list, or a constant or a function with a name such as B.
func (r *reading) namesVector(n *syntax.Node) bool {
	return holds(n, func(n *syntax.Node) bool {
		isUnknown := !r.IsSet(n.Name) && !r.isTarget[ring.Symbol(n.Name)]
		isUsual := isUnknown && slices.Contains(vectorNames, withoutNumber(n.Name))
		return n.Name != "" && (isUsual || r.ListLength(n.Name) > 0)
	})
}
