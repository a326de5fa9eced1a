package equation

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// The stems of the usual names. Of two that start alike, the longer stands first.
var (
	positionStems = strings.Fields("x y z q r weights weight w theta phi position pos params param")
	momentumStems = strings.Fields("p velocity vel v momentum mom m omega L")
)

// Stem returns a name without its index: x for x2, and for x_1_2.
func Stem(name string) string { return strings.TrimRight(name, "0123456789_") }

// IsPositionName knows the usual names, with or without an index.
func IsPositionName(name string) bool { return slices.Contains(positionStems, Stem(name)) }

// IsMomentumName also knows components such as p1, v_2, vx and p_theta.
func IsMomentumName(name string) bool {
	_, ok := momentumLabel(name)
	return ok
}

// momentumLabel returns what follows the stem of a momentum: the 2 of p2, or the x of v_x.
func momentumLabel(name string) (label string, ok bool) {
	for _, stem := range momentumStems {
		rest, hasStem := strings.CutPrefix(name, stem)
		label = strings.TrimPrefix(rest, "_")
		if hasStem && !IsPositionName(name) && (Stem(label) == "" || IsPositionName(label)) {
			return label, true
		}
	}
	return "", false
}

// Axis returns the number of a component, which is 2 for both x2 and y. It is 0 for a name that has none.
func Axis(name string) int {
	if number, err := strconv.Atoi(indexOf(name)); err == nil {
		return number
	}
	return 1 + slices.Index([]string{"x", "y", "z"}, name)
}

func indexOf(name string) string { return strings.TrimPrefix(name[len(Stem(name)):], "_") }

// AreNamedAsPair reports whether the names say that a momentum belongs to a position: x and p, x2 and p2, or y and vy.
func AreNamedAsPair(position, momentum string) bool {
	label, isMomentum := momentumLabel(momentum)
	switch {
	case !isMomentum || !IsPositionName(position):
		return false
	case label == position || label == indexOf(position):
		return true
	}
	// An axis may be a letter in one name and a number in the other, as in y and p2.
	hasOneIndex := (indexOf(position) == "") != (indexOf(label) == "")
	isPlainAxis := Stem(label) == "" || indexOf(label) == ""
	return hasOneIndex && isPlainAxis && Axis(position) > 0 && Axis(position) == Axis(label)
}

// IsMatchedByGuess reports whether nothing but their order says which coordinates of two equations mean the same.
func (e Equation) IsMatchedByGuess(other Equation) bool {
	unnamed := 0
	for _, name := range e.Coordinates {
		if !slices.Contains(other.Coordinates, name) {
			unnamed++
		}
	}
	return unnamed > 1 && !(e.hasPlainOrder() && other.hasPlainOrder())
}

// hasPlainOrder reports whether the coordinates are components by their numbers, or are those and then their momenta.
func (e Equation) hasPlainOrder() bool {
	e = e.Without(contact.T.Name).Without(contact.S.Name)
	names, n := e.Coordinates, len(e.Coordinates)/2
	if areNumbered(names) && n > 0 && !e.IsVector {
		return true
	}
	if len(names) != 2*n || n > 1 && !areNumbered(names[:n]) {
		return false
	}
	for i := range n {
		if !AreNamedAsPair(names[i], names[n+i]) && !e.movesAlong(i, n+i) {
			return false
		}
	}
	return true
}

func areNumbered(names []string) bool {
	for i, name := range names {
		if Axis(name) != i+1 {
			return false
		}
	}
	return true
}

// movesAlong reports whether, at h⁰, the velocity of one coordinate is a constant times another.
func (e Equation) movesAlong(position, momentum int) bool {
	velocity := e.Field[0][position]
	if e.IsVector {
		return velocity.DependsOn(ring.Symbol("p")) && !velocity.DependsOn(ring.Symbol("x"))
	}
	factor := velocity.Div(ring.Var(e.Coordinates[momentum]))
	holds := func(name string) bool { return factor.DependsOn(ring.Symbol(name)) }
	return !factor.IsZero() && !slices.ContainsFunc(e.Coordinates, holds)
}
