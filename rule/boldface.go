package rule

import (
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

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
