package reader

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Simplification discards the evidence of a misreading: diff(u,x,2) is 0 if u is a coordinate and x
// a parameter. So where a formula defines a system, whatever was typed must show in its value.

// IsExcused reports whether a plain zero or a setting may be why a part of a formula vanishes.
func (r *Reader) IsExcused(n *syntax.Node) (excused bool) {
	n.Walk(func(n *syntax.Node) {
		excused = excused || n.Name != "" && (r.IsSet(n.Name) || r.isCovered(n.Name))
	})
	return excused || isPlainZero(n)
}

func stemOf(name string) string {
	stem, _, _ := strings.Cut(name, "_")
	return stem
}

func isPlainZero(n *syntax.Node) bool {
	switch n.Kind {
	case syntax.Number:
		return n.Value.Sign() == 0
	case syntax.Product:
		return slices.ContainsFunc(n.Args, isPlainZero)
	case syntax.Sum:
		return !slices.ContainsFunc(n.Args, func(arg *syntax.Node) bool { return !isPlainZero(arg) })
	case syntax.Power:
		return isPlainZero(n.Args[0])
	}
	return false
}

// WarnAt adds a warning about a part of a formula.
func (r *Reader) WarnAt(n *syntax.Node, format string, args ...any) {
	r.warn("", n.Place.Errorf(format, args...))
}

// WatchSum warns of each summand that is zero, or that the others cancel. The values carry their signs.
func (r *Reader) WatchSum(n *syntax.Node, summands []ring.Poly, sum ring.Poly) {
	typed := 0
	for _, summand := range summands {
		typed += max(1, summand.Len())
	}
	if typed == sum.Len() || r.IsExcused(n) && !slices.ContainsFunc(summands, ring.Poly.IsZero) {
		return
	}
	left := map[ring.Mono]bool{"": true} // numbers may cancel, as in the weight 1 − 1
	for _, t := range sum.Terms() {
		left[t.Mono] = true
	}
	for i, summand := range summands {
		isKept := slices.ContainsFunc(summand.Terms(), func(t ring.Term) bool { return left[t.Mono] })
		switch {
		case isKept || r.IsExcused(n.Args[i]):
		case n.Generated && !sum.IsZero(): // the pair i = j of a double sum may well vanish
		case summand.IsZero():
			r.WarnAt(n.Args[i], vanishes)
		case !n.Generated && !r.IsExcused(n):
			r.WarnAt(n.Args[i], "this summand cancels against another, "+isLost)
		}
	}
}

const (
	isLost   = "and contributes nothing"
	vanishes = "this is read as 0, " + isLost
)

// commonLosses holds the warnings of a loss that all summands of a ∑ gave. In one alone, as for i = j, it is no slip.
type commonLosses []string

// take removes such warnings from those that a summand has added to the reader's first so many.
func (c *commonLosses) take(r *Reader, before int, isFirst bool) {
	added := slices.Clone(r.warnings[before:])
	isLoss := func(warning string) bool { return strings.Contains(warning, isLost) }
	r.warnings = append(r.warnings[:before], slices.DeleteFunc(slices.Clone(added), isLoss)...)
	if isFirst {
		*c = added
	}
	*c = slices.DeleteFunc(*c, func(warning string) bool { return !isLoss(warning) || !slices.Contains(added, warning) })
}

// WatchTerm warns if a whole term vanishes, or if a name in it does not show in its value.
func (r *Reader) WatchTerm(f Formula, value ring.Poly) {
	before := len(r.warnings)
	if value.IsZero() && !r.IsExcused(f.Node) {
		hint := ""
		f.Node.Walk(func(n *syntax.Node) {
			if n.Name == "diff" || n.Name == laplacianCall || n.Kind == syntax.Gradient {
				hint = ": a coordinate depends on nothing but the time, so no PDE is supported"
			}
		})
		r.warn(f.Label, f.Node.Place.Errorf(vanishes+"%s", hint))
	}
	shown := map[string]bool{}
	for _, g := range ring.AllGens(value) {
		shown[g.Name], shown[vectorOf(g.Name)] = true, true
		if matrix, _, isEntry := strings.Cut(g.Name, "_"); isEntry {
			shown[matrix] = true
		}
	}
	var visit func(n *syntax.Node)
	visit = func(n *syntax.Node) {
		isName := n.Kind == syntax.Name && n.Name != "pi" && !r.isParticle(n.Name) && !r.isCount(n.Name)
		switch {
		case len(r.warnings) > before || isPlainZero(n):
		// A derivative may well lose a name.
		case n.Name == "diff" || n.Name == laplacianCall || n.Kind == syntax.Gradient || n.Slots != nil:
		case isName && r.IsSet(n.Name+"_1_1"): // a matrix whose entries are numbers
		case isName && !shown[n.Name] && !isLoneComponent(n.Name, shown):
			r.warn(f.Label, n.Place.Errorf("%s cancels, "+isLost, r.chart.Outer(n.Name)))
		default:
			for _, arg := range n.Args {
				visit(arg)
			}
		}
	}
	if !r.IsExcused(f.Node) {
		visit(f.Node)
	}
}

// isLoneComponent reports whether x1 shows as x, which it does in one dimension.
func isLoneComponent(name string, shown map[string]bool) bool {
	letter, index, ok := syntax.Component(name)
	return ok && index == 1 && shown[letter] && !shown[letter+"2"]
}
