package reader

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// matrixName returns the name in a factor that is a matrix if it is dotted with a
// vector, or nil. The inverse M^-1 is a matrix of its own, M_inv.
func (e *evaluator) matrixName(n *syntax.Node) *syntax.Node {
	name := n
	if n.Kind == syntax.Power {
		name = n.Args[0]
	}
	if _, isFormal := e.bound[name.Name]; isFormal || e.dim == 1 || name.Kind != syntax.Name ||
		!syntax.IsMatrixName(name.Name) || e.definitions[name.Name] != nil || e.names.fields[name.Name] {
		return nil
	}
	if name == n {
		return n
	}
	if c, _ := e.scalar(n.Args[1]).Rational(); !c.Is(-1) {
		return nil
	}
	return &syntax.Node{Kind: syntax.Name, Place: n.Place, Name: name.Name + "_inv"}
}

// matrixChain evaluates M·N·v from factor *i on, which follows the matrix. If no
// vector ends the chain, it returns that factor's value alone.
func (e *evaluator) matrixChain(product, matrix *syntax.Node, i *int) value {
	factor := product.Args[*i]
	var v value
	if next := e.matrixName(factor); next != nil && *i+1 < len(product.Args) && product.Ops[*i+1] == '.' {
		*i++
		v = e.matrixChain(product, next, i)
		if !v.vector {
			v.parts = v.parts.Scale(e.scalar(factor))
		}
	} else {
		v = e.value(factor)
	}
	if !v.vector {
		return v
	}
	return e.applyMatrix(matrix, v)
}

func (e *evaluator) applyMatrix(matrix *syntax.Node, v value) value {
	e.useAsMatrix(matrix, true)
	if e.dim != ring.AnyDim {
		requireSameLength(matrix, make(ring.Vector, e.dim), v.parts)
	}
	// The entries are parameters too, and settings apply to them.
	entries := ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		if g.Kind != ring.KindSymbol || e.dim == ring.AnyDim {
			return ring.Poly{}, false
		}
		return e.entry(matrix, g.Name)
	})
	return value{e.dim.Matrix(matrix.Name, v.parts).Map(entries.Of), true}
}

// entry returns the value that is set for M_1_2, or for M_2_1, which is the same entry of a symmetric matrix.
func (e *evaluator) entry(matrix *syntax.Node, name string) (_ ring.Poly, isSet bool) {
	names := []string{name}
	if indices, ok := strings.CutPrefix(name, matrix.Name+"_"); ok {
		row, column, _ := strings.Cut(indices, "_")
		names = append(names, matrix.Name+"_"+column+"_"+row)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return e.definitions[name] == nil })
	if len(names) == 0 {
		return ring.Poly{}, false
	}
	valueOf := func(name string) ring.Poly {
		return e.scalar(&syntax.Node{Kind: syntax.Name, Place: matrix.Place, Name: name})
	}
	if len(names) > 1 && !valueOf(names[0]).Sub(valueOf(names[1])).IsZero() {
		matrix.Place.Raisef("%s and %s are set to different values, and a matrix is symmetric", names[0], names[1])
	}
	return valueOf(names[0]), true
}

func (e *evaluator) useAsMatrix(n *syntax.Node, matrix bool) {
	if before, used := e.isMatrix[n.Name]; used && before != matrix {
		n.Place.Raisef("%s is used both as a scalar and as a matrix (a capital name dotted with a vector); "+
			"write * for a scalar", n.Name)
	}
	e.isMatrix[n.Name] = matrix
}
