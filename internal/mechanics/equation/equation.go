package equation

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// Equation is z′ = Σ hᵏ·Field[k]. In components its symbols have the user's own names.
// In every dimension the first two coordinates are the vectors x and p, whatever the user calls them.
type Equation struct {
	Coordinates []string
	Field       [][]ring.Poly // by power, then by coordinate
	IsVector    bool
}

// New takes the velocities as a public package gives them.
func New(coordinates []string, field [][]algebra.Expr, isVector bool) Equation {
	e := Equation{Coordinates: coordinates, IsVector: isVector}
	for _, velocities := range field {
		e.Field = append(e.Field, list.Map(velocities, func(v algebra.Expr) ring.Poly {
			return e.inUsersNames(bridge.Poly(v), bridge.Names(v))
		}))
	}
	return e
}

func (e Equation) inUsersNames(p ring.Poly, names *value.Names) ring.Poly {
	if e.IsVector {
		return p
	}
	return (*value.Names)(nil).Adopt(p, names)
}

// OfElements returns the equation whose powers are these elements of a system's algebra.
// It leaves out the momentum of the time, and the action s unless another coordinate depends on it.
func OfElements(system *bracket.System, elements []ring.Poly) Equation {
	e := Equation{Coordinates: system.Coordinates(), IsVector: system.Space().Dim == 0}
	if e.IsVector {
		e.Coordinates = []string{system.Name("x"), system.Name("p"), contact.S.Name}
	}
	names := splitting.DefinitionOf(system).Names
	for _, element := range elements {
		var velocities []ring.Poly
		if e.IsVector {
			field := contact.NewField(ring.AnyDim, element)
			velocities = []ring.Poly{field.X[0], field.P[0], field.Of(contact.S)}
		} else {
			velocities = flow.NewSpace(system).Field(element)[:len(e.Coordinates)]
		}
		e.Field = append(e.Field, list.Map(velocities, func(v ring.Poly) ring.Poly { return e.inUsersNames(v, names) }))
	}
	if len(e.Coordinates) == system.Space().Dim { // a field, which has no momenta
		return e
	}
	e = e.Without(contact.PT.Name)
	if rest := e.Without(contact.S.Name); !rest.holds(contact.S) {
		e = rest
	}
	return e
}

func (e Equation) holds(g *ring.Gen) bool {
	return slices.ContainsFunc(slices.Concat(e.Field...), func(v ring.Poly) bool { return v.DependsOn(g) })
}

// Without leaves a coordinate out, if it is one.
func (e Equation) Without(coordinate string) Equation {
	at := slices.Index(e.Coordinates, coordinate)
	if at < 0 {
		return e
	}
	e.Coordinates = slices.Delete(slices.Clone(e.Coordinates), at, at+1)
	e.Field = list.Map(e.Field, func(velocities []ring.Poly) []ring.Poly {
		return slices.Delete(slices.Clone(velocities), at, at+1)
	})
	return e
}

// Partners returns, for each of as many other coordinates, the index of this equation's own that means the same:
// the one with its name or, among those that have no namesake, the next in order.
func (e Equation) Partners(others []string) []int {
	var unnamed []int
	for i, name := range e.Coordinates {
		if !slices.Contains(others, name) {
			unnamed = append(unnamed, i)
		}
	}
	partners := make([]int, len(others))
	for i, name := range others {
		partners[i] = slices.Index(e.Coordinates, name)
		if e.IsVector { // the symbols x and p go by their places
			partners[i] = i
		} else if partners[i] < 0 {
			partners[i], unnamed = unnamed[0], unnamed[1:]
		}
	}
	return partners
}

// In returns the same equation with the names, and in the order, of as many other coordinates.
func (e Equation) In(others []string) Equation {
	partners, renamed := e.Partners(others), map[*ring.Gen]ring.Poly{}
	for i, name := range others {
		if own := e.Coordinates[partners[i]]; own != name && !e.IsVector {
			renamed[ring.Symbol(own)] = ring.Var(name)
		}
	}
	e.Field = list.Map(e.Field, func(velocities []ring.Poly) []ring.Poly {
		return list.Map(partners, func(at int) ring.Poly { return velocities[at].Substitute(renamed) })
	})
	e.Coordinates = others
	return e
}

// ForVelocities writes an equation in positions and momenta for the velocities v = p/m, if the other coordinates
// are called so and each x′ is a constant times its p. Otherwise it returns the equation as it is.
func (e Equation) ForVelocities(others []string) Equation {
	own := e.Without(contact.T.Name).Coordinates
	n := len(own) / 2
	if e.IsVector || n == 0 || len(own) != 2*n || len(others) < 2*n {
		return e
	}
	if !strings.HasPrefix(others[n], "v") || own[n] == others[n] {
		return e
	}
	momenta, factors := map[*ring.Gen]ring.Poly{}, make([]ring.Poly, len(e.Coordinates))
	for i := range n {
		p := ring.Symbol(own[n+i])
		inverseMass := e.Field[0][i].Div(p.Poly())
		varies := func(name string) bool { return inverseMass.DependsOn(ring.Symbol(name)) }
		if inverseMass.IsZero() || slices.ContainsFunc(e.Coordinates, varies) {
			return e
		}
		// The symbol p stands for v from here on: the momentum is m·v, and v′ = p′/m.
		momenta[p] = p.Poly().Div(inverseMass)
		factors[slices.Index(e.Coordinates, p.Name)] = inverseMass
	}
	e.Field = list.Map(e.Field, func(velocities []ring.Poly) []ring.Poly {
		velocities = ring.Vector(velocities).Map(func(v ring.Poly) ring.Poly { return v.Substitute(momenta) })
		for i, factor := range factors {
			if !factor.IsZero() {
				velocities[i] = velocities[i].Mul(factor)
			}
		}
		return velocities
	})
	return e
}

// Publish returns a formula in this equation's symbols as an expression.
func (e Equation) Publish(p ring.Poly) algebra.Expr {
	if !e.IsVector {
		return bridge.Expr(p)
	}
	outer := map[string]string{}
	for i, vector := range []string{"x", "p"}[:min(2, len(e.Coordinates))] {
		outer[vector] = e.Coordinates[i]
	}
	same := func(name string) string { return name }
	toOuter := func(name string) string { return cmp.Or(outer[name], name) }
	return bridge.Named(&value.Names{ToInner: same, ToOuter: toOuter}, p)
}
