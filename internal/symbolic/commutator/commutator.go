package commutator

import (
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Tree is a term, or the commutator of two trees.
type Tree struct {
	Term        string
	Left, Right *Tree
}

// longest bounds the number of terms in a commutator.
const longest = 12

// Read takes a parsed commutator.
func Read(node *syntax.Node) *Tree {
	if node.Kind == syntax.Name && !strings.HasPrefix(node.Place.Text(), "[") {
		return &Tree{Term: node.Name}
	}
	if node.Kind != syntax.Commutator || len(node.Args) != 2 {
		node.Place.Raisef("a commutator stage is built from pairs of terms, as in [B,[B,A]](1/72)")
	}
	t := &Tree{Left: Read(node.Args[0]), Right: Read(node.Args[1])}
	if t.Length() > longest {
		node.Place.Raisef("the commutator exceeds the limit of %d terms", longest)
	}
	return t
}

// Is reports whether the name of a stage is a commutator.
func Is(name string) bool { return strings.HasPrefix(name, "[") }

// Name spells the commutator of two terms or commutators.
func Name(a, b string) string { return "[" + a + "," + b + "]" }

// Of returns the tree that the name of a stage spells.
func Of(name string) *Tree {
	if !Is(name) {
		return &Tree{Term: name}
	}
	node, _, err := syntax.Parse(name)
	fault.Check(err)
	return Read(node)
}

// Fold evaluates a tree in any Lie algebra.
func Fold[T any](t *Tree, term func(name string) T, bracket func(a, b T) T) T {
	if t.Left == nil {
		return term(t.Term)
	}
	return bracket(Fold(t.Left, term, bracket), Fold(t.Right, term, bracket))
}

func (t *Tree) String() string {
	return Fold(t, func(name string) string { return name }, Name)
}

// Terms returns the terms from left to right, with repeats.
func (t *Tree) Terms() []string {
	if t.Left == nil {
		return []string{t.Term}
	}
	return append(t.Left.Terms(), t.Right.Terms()...)
}

// Length is the number of terms, which is the power of h that the stage carries.
func (t *Tree) Length() int { return len(t.Terms()) }

// Nested returns [a,[b,[c,d]]] for the terms a, b, c and d.
func Nested(terms []string) string {
	if len(terms) == 1 {
		return terms[0]
	}
	return Name(terms[0], Nested(terms[1:]))
}
