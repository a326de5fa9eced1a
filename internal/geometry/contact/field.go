package contact

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// The scalar coordinates, and the step size.
var (
	S    = ring.Symbol("s")
	T    = ring.Symbol("t")
	PT   = ring.Symbol("p_t")
	Step = ring.Symbol("h")
)

// Field is the contact vector field of a Hamiltonian H:
// x' = H_p, p' = −H_x − p H_s, s' = p·H_p − H.
type Field struct {
	Dim      ring.Dim
	X, P     ring.Vector
	T, PT, S ring.Poly
	Rate     ring.Poly // H_s

	// Trees is the field on contractions, in vector notation.
	Trees ring.TreeFlow
}

// NewField returns the vector field of h.
func NewField(dim ring.Dim, h ring.Poly) *Field {
	f := &Field{Dim: dim, X: dim.Gradient(h, "p"), T: h.Diff(PT), Rate: h.Diff(S)}
	p := dim.Variable("p")
	f.P = dim.Gradient(h, "x").Add(p.Scale(f.Rate)).Map(ring.Poly.Neg)
	f.PT = h.Diff(T).Add(PT.Poly().Mul(f.Rate)).Neg()
	f.S = ring.Sum(dim.Dot(p, f.X), PT.Poly().Mul(f.T), h.Neg())
	if dim == ring.AnyDim {
		f.Trees.Velocities = map[*ring.Gen]ring.Poly{ring.Symbol("x"): f.X[0], ring.Symbol("p"): f.P[0]}
		f.Trees.OfScalar = f.Apply
	}
	return f
}

func (f *Field) velocity(letter string) ring.Vector {
	if letter == "x" {
		return f.X
	}
	return f.P
}

// Apply returns the derivative of g along the field.
func (f *Field) Apply(g ring.Poly) ring.Poly {
	if f.Dim != ring.AnyDim {
		return g.Along(f.ofSymbol)
	}
	var sum ring.Builder
	for _, letter := range []string{"x", "p"} {
		velocity := f.velocity(letter)
		moves := slices.ContainsFunc(velocity, func(v ring.Poly) bool { return !v.IsZero() })
		if moves { // else the gradient is not worth taking
			sum.Add(f.Dim.Dot(f.Dim.Gradient(g, letter), velocity))
		}
	}
	sum.Add(g.Diff(S).Mul(f.S))
	sum.Add(g.Diff(T).Mul(f.T))
	sum.Add(g.Diff(PT).Mul(f.PT))
	return sum.Poly()
}

// ofSymbol returns the velocity of a scalar coordinate, and 0 for a parameter.
func (f *Field) ofSymbol(g *ring.Gen) ring.Poly {
	letter, index, isComponent := syntax.Component(g.Name)
	switch {
	case isComponent && index <= len(f.X) && f.Dim > 1:
		return f.velocity(letter)[index-1]
	case ring.IsVectorName(g.Name) && f.Dim == 1:
		return f.velocity(g.Name)[0]
	case g == S:
		return f.S
	case g == T:
		return f.T
	case g == PT:
		return f.PT
	}
	return ring.Poly{}
}

// Of returns the derivative of a generator along the field.
func (f *Field) Of(g *ring.Gen) ring.Poly {
	if g.Kind == ring.KindTree {
		return f.Trees.Of(g)
	}
	if g.Kind == ring.KindSymbol && f.Dim != ring.AnyDim {
		return f.ofSymbol(g)
	}
	return f.Apply(g.Poly())
}

// Bracket returns {a,b} = a_x·b_p − a_p·b_x + a b_s − b a_s + p·(a_s b_p − b_s a_p), eq:cjbracket.
func Bracket(dim ring.Dim, a, b ring.Poly) ring.Poly {
	return bracket(dim, a, b, func(slope ring.Poly) ring.Poly { return slope })
}

// GroupedBracket is Bracket with each derivative by a position kept as one factor. The force gradient of N bodies
// then has a size in proportion to their pairs, and not to N times as many.
func GroupedBracket(dim ring.Dim, a, b ring.Poly) ring.Poly {
	return bracket(dim, a, b, func(slope ring.Poly) ring.Poly { return ring.Apply(ring.Group, slope) })
}

func bracket(dim ring.Dim, a, b ring.Poly, keep func(slope ring.Poly) ring.Poly) ring.Poly {
	// half returns the terms that change sign when a and b are exchanged.
	half := func(a, b ring.Poly) ring.Poly {
		rate, velocity := a.Diff(S), dim.Gradient(b, "p")
		timeForce := a.Diff(T).Add(PT.Poly().Mul(rate))
		sum := timeForce.Mul(b.Diff(PT)).Sub(b.Mul(rate))
		if !slices.ContainsFunc(velocity, func(v ring.Poly) bool { return !v.IsZero() }) {
			return sum
		}
		force := dim.Gradient(a, "x").Map(keep).Add(dim.Variable("p").Scale(rate))
		return sum.Add(dim.Dot(force, velocity))
	}
	return half(a, b).Sub(half(b, a))
}

// Along returns the time derivative of g along the flow of h. If h is not lifted, t is the time.
func Along(dim ring.Dim, g, h ring.Poly) ring.Poly {
	derivative := NewField(dim, h).Apply(g)
	if h.DependsOn(PT) {
		return derivative
	}
	return derivative.Add(g.Diff(T))
}

// IsCoordinate reports whether g is a coordinate of phase space.
func IsCoordinate(g *ring.Gen) bool { return g.Kind == ring.KindSymbol && syntax.IsCoordinate(g.Name) }

// HoldsCoordinate reports whether g is a coordinate, or a function of one.
func HoldsCoordinate(g *ring.Gen) bool { return slices.ContainsFunc(g.Symbols(), IsCoordinate) }

// Coordinates returns the coordinates on which the polynomials depend, in printing order.
func Coordinates(polys ...ring.Poly) []*ring.Gen {
	coordinates := slices.DeleteFunc(ring.AllGens(polys...), func(g *ring.Gen) bool { return !IsCoordinate(g) })
	slices.SortFunc(coordinates, ring.CompareGens)
	return coordinates
}

// Poisson returns a_x·b_p − a_p·b_x.
func Poisson(dim ring.Dim, a, b ring.Poly) ring.Poly {
	half := func(a, b ring.Poly) ring.Poly { return dim.Dot(dim.Gradient(a, "x"), dim.Gradient(b, "p")) }
	return half(a, b).Sub(half(b, a))
}
