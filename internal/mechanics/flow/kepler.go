package flow

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/kernel"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Kepler is the flow of a sum of a|p|² − b/|x| over bodies, plus a constant and a multiple of p_t.
type Kepler struct {
	Groups          []KeplerGroup
	Constant, Clock ring.Poly
}

// KeplerGroup holds the bodies with one number of components. One with b = 0 counts as a body for each component.
type KeplerGroup struct {
	kernel.Bodies
	Coefficients []ring.Poly // a and b of each body
}

// ErrFalls is the cause of a failure in which a Kepler orbit meets its centre.
var ErrFalls = errors.New("collides with the centre of its Kepler orbit")

// keplerReader gathers the parts of a term.
type keplerReader struct {
	Kepler
	positions, momenta map[*ring.Gen]int
	kinetic            []ring.Poly  // a, by component
	centres            []*attracted // by component
}

type attracted struct {
	components []int
	strength   ring.Poly
}

func placesOf(gens []*ring.Gen) map[*ring.Gen]int {
	places := make(map[*ring.Gen]int, len(gens))
	for i, g := range gens {
		places[g] = i
	}
	return places
}

// recogniseKepler returns nil for any other term. The term must be multiplied out.
func (s Space) recogniseKepler(term ring.Poly) *closedForm {
	n := int(s.Dim)
	r := keplerReader{
		positions: placesOf(s.Positions[:n]), momenta: placesOf(s.Momenta[:n]),
		kinetic: make([]ring.Poly, n), centres: make([]*attracted, n),
	}
	for _, t := range term.Terms() {
		varying, constant := t.Mono.Split(contact.HoldsCoordinate)
		if !r.add(varying, ring.Term{Mono: constant, Coef: t.Coef}.Poly()) {
			return nil
		}
	}
	if !slices.ContainsFunc(r.centres, func(body *attracted) bool { return body != nil }) {
		return nil
	}
	for k, body := range r.centres {
		a := r.kinetic[k]
		switch {
		case body == nil && !a.IsZero():
			r.addBody([]int{k}, a, ring.Poly{})
		case body == nil:
		case !a.Equal(r.kinetic[body.components[0]]):
			return nil
		case k == body.components[0]:
			r.addBody(body.components, a, body.strength)
		}
	}
	return &closedForm{name: "Kepler orbits", kepler: &r.Kepler}
}

func (r *keplerReader) add(varying ring.Mono, factor ring.Poly) (ok bool) {
	if varying == "" {
		r.Constant = r.Constant.Add(factor)
		return true
	}
	g := varying.At(0).ID.Gen()
	if k, isMomentum := r.momenta[g]; isMomentum && varying == g.Mono(2) {
		r.kinetic[k] = r.kinetic[k].Add(factor)
		return true
	}
	if varying == contact.PT.Mono(1) {
		r.Clock = r.Clock.Add(factor)
		return true
	}
	return r.addAttraction(varying, factor)
}

// addAttraction takes a product that is a constant over the length of some positions, which no other body has.
func (r *keplerReader) addAttraction(product ring.Mono, factor ring.Poly) (ok bool) {
	var components []int
	var square ring.Builder
	for _, g := range (ring.Term{Mono: product, Coef: ring.Integer(1)}).Poly().Symbols() {
		k, isPosition := r.positions[g]
		if !isPosition {
			return false
		}
		components = append(components, k)
		square.Add(g.Poly().Pow(2))
	}
	slices.Sort(components)
	ratio, ok := overLength(product, square.Poly())
	if !ok {
		return false
	}
	body := r.centres[components[0]]
	if body == nil {
		body = &attracted{components: components}
	}
	for _, k := range components {
		if r.centres[k] != nil && r.centres[k] != body {
			return false
		}
		r.centres[k] = body
	}
	body.strength = body.strength.Sub(factor.Mul(ratio))
	return slices.Equal(body.components, components)
}

// overLength returns c if the product is c/√square. The ring keeps a constant factor under its root,
// so each factor is taken as a power of a multiple of the square.
func overLength(product ring.Mono, square ring.Poly) (c ring.Poly, ok bool) {
	plain := ring.Term{Mono: product, Coef: ring.Integer(1)}.Poly().Mul(ring.Apply("sqrt", square))
	if dependsOnly(plain, nil) {
		return plain, true
	}
	c = ring.Int(1)
	var degree ring.Rat
	for g, exp := range product.All() {
		if g.Kind != ring.KindRoot {
			return c, false
		}
		multiple, divides := g.Args[0].Quotient(square)
		if !divides || !dependsOnly(multiple, nil) {
			return c, false
		}
		power := ring.Fraction(int64(exp), int64(g.Index))
		c, degree = c.Mul(multiple.PowRat(power)), degree.Add(power)
	}
	return c, degree.Equal(ring.Fraction(-1, 2))
}

func (k *Kepler) addBody(components []int, a, b ring.Poly) {
	i := slices.IndexFunc(k.Groups, func(group KeplerGroup) bool { return group.Dim == len(components) })
	if i < 0 {
		i, k.Groups = len(k.Groups), append(k.Groups, KeplerGroup{Bodies: kernel.Bodies{Dim: len(components)}})
	}
	group := &k.Groups[i]
	group.At, group.Coefficients = append(group.At, components...), append(group.Coefficients, a, b)
}

// constants lists the constant, the speed of the clock, and the coefficients of each group.
func (k *Kepler) constants() []ring.Poly {
	list := []ring.Poly{k.Constant, k.Clock}
	for _, group := range k.Groups {
		list = append(list, group.Coefficients...)
	}
	return list
}

// keplerFlow takes the values of the constants.
func keplerFlow[T any](m *Model, ar program.Arithmetic[T], k *Kepler, values []T) Flow[T] {
	kernels, constant, clock := kernel.In(ar), values[0], values[1]
	hasClock, hasConstant := !k.Clock.IsZero(), !k.Constant.IsZero()
	return func(z *State[T], duration T) (sigma T, err error) {
		coefficients := values[2:]
		for _, group := range k.Groups {
			z.S = ar.Add(z.S, kernels.Kepler(z.X, z.P, group.Bodies, coefficients, duration))
			coefficients = coefficients[len(group.Coefficients):]
		}
		if hasConstant {
			z.S = ar.Sub(z.S, ar.Mul(constant, duration))
		}
		if last := len(z.X) - 1; hasClock {
			z.X[last] = ar.Add(z.X[last], ar.Mul(clock, duration))
		}
		if !isFinite(ar, z.X) || !isFinite(ar, z.P) || !program.IsFinite(ar.Float(z.S)) {
			return sigma, m.keplerFailure(k, Convert(*z, ar.Float))
		}
		return sigma, nil
	}
}

func isFinite[T any](ar program.Arithmetic[T], values []T) bool {
	if plain, ok := any(values).([]float64); ok {
		return !slices.ContainsFunc(plain, isNotFinite)
	}
	return !slices.ContainsFunc(values, func(v T) bool { return isNotFinite(ar.Float(v)) })
}

// keplerFailure finds the body that the kernel has left at the centre, if any.
func (m *Model) keplerFailure(k *Kepler, z State[float64]) error {
	for _, group := range k.Groups {
		for components := range slices.Chunk(group.At, group.Dim) {
			if first := components[0]; z.X[first] == 0 && math.IsNaN(z.P[first]) {
				return fmt.Errorf("%s %w", m.bodyName(components), ErrFalls)
			}
		}
	}
	return notFinite("")
}

func (m *Model) bodyName(components []int) string {
	if m.particles > 0 {
		each := int(m.Space.Dim) / m.particles
		if first := components[0] / each; first == components[len(components)-1]/each {
			return fmt.Sprint("particle ", first+1)
		}
	}
	names := make([]string, len(components))
	for i, k := range components {
		names[i] = m.definition.Names.Outer(m.Positions[k].Name)
	}
	return "the particle at (" + strings.Join(names, ", ") + ")"
}
