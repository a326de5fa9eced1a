package flow

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// Normal returns a source of independent standard normal numbers.
func Normal(seed uint64) func() float64 { return rand.New(rand.NewPCG(seed, 1)).NormFloat64 }

// Frictions returns the terms γs, whose stages a temperature makes noisy.
// It raises an error where that has no meaning.
func Frictions(sp *splitting.Splitting) (terms []string) {
	if sp.IsProcessed {
		fault.Raisef("an improved scheme takes no temperature, since its corrections are those of a flow without noise")
	}
	for i, term := range sp.Terms {
		if term.Diff(contact.S).IsZero() {
			continue
		}
		if !isFriction(term) {
			fault.Raisef("a temperature needs a friction γ·s with a constant γ > 0 as a term of its own, "+
				"and %s is not that", sp.Names[i])
		}
		terms = append(terms, sp.Names[i])
	}
	isHeated := func(stage scheme.Stage) bool { return slices.Contains(terms, stage.Term) }
	if _, isContact := sp.Structure.(structure.Conformal); !isContact || terms == nil {
		fault.Raisef("a temperature needs a friction, such as %s", option.Friction)
	} else if !slices.ContainsFunc(sp.Stages, isHeated) {
		fault.Raisef("a temperature needs a stage of the friction %s, and the scheme has none", terms[0])
	}
	for n, stage := range sp.Stages {
		if isNegative(bridge.Poly(stage.Weight)) && isHeated(stage) {
			fault.Raisef("stage %d, %v, runs the friction backward, and that has no noise step; "+
				"take a scheme whose weights of %s are positive", n+1, stage, stage.Term)
		}
	}
	return terms
}

// Temperature returns an expression in the names of a method. It raises an error unless that is a constant, and
// no negative number.
func Temperature(names *value.Names, e algebra.Expr) ring.Poly {
	temperature := bridge.PolyIn(names, e)
	varies := func(g *ring.Gen) bool { return contact.IsCoordinate(g) || g == contact.Step || g.Kind == ring.KindJet }
	if slices.ContainsFunc(ring.AllGens(temperature), varies) || temperature.IsComplex() || isNegative(temperature) {
		fault.Raisef("a temperature is a constant that is not negative, and %v is not that", e)
	}
	return temperature
}

// Masses returns the mᵢ of a Hamiltonian whose momenta stand only in Σ pᵢ²/(2mᵢ). Any other gets unit masses, and
// ok is false.
func Masses(dim ring.Dim, hamiltonian ring.Poly) (masses []ring.Poly, ok bool) {
	momenta := dim.Variable("p")
	for i, velocity := range dim.Gradient(hamiltonian, "p") {
		inverse := velocity.Diff(momenta[i].Gen())
		isConstant := len(contact.Coordinates(inverse)) == 0 && !inverse.DependsOn(contact.Step)
		if !isConstant || inverse.IsZero() || isNegative(inverse) || !velocity.Equal(inverse.Mul(momenta[i])) {
			return slices.Repeat([]ring.Poly{ring.Int(1)}, len(momenta)), false
		}
		masses = append(masses, ring.Int(1).Div(inverse))
	}
	return masses, true
}

// Bath is what a temperature T adds to a splitting in components: each stage of a friction becomes the exact
// Ornstein–Uhlenbeck step pᵢ ← e^(−σ)·pᵢ + √(mᵢT(1 − e^(−2σ)))·ξᵢ, with σ = γτ.
type Bath struct {
	Frictions []string
	Masses    []ring.Poly
	Warnings  []string
}

// BathOf raises the errors of Frictions.
func BathOf(sp *splitting.Splitting) Bath {
	b := Bath{Frictions: Frictions(sp)}
	var hasMasses bool
	if b.Masses, hasMasses = Masses(sp.Dim, sp.Hamiltonian()); !hasMasses {
		b.Warnings = []string{"the kinetic energy is not Σ pᵢ²/(2mᵢ) with constant masses, " +
			"so the noise gives each momentum the variance T, and T is not the temperature"}
	}
	return b
}

// isFriction reports whether a term is γs, with a γ that is constant and no negative number.
func isFriction(term ring.Poly) bool {
	rate := term.Diff(contact.S)
	return len(contact.Coordinates(rate)) == 0 && term.Equal(rate.Mul(contact.S.Poly())) && !isNegative(rate)
}

func isNegative(p ring.Poly) bool {
	number, _ := rounding.Value(p)
	return number < 0
}

// Widths returns √(mᵢT), the standard deviation of each momentum. The masses must be numbers.
func (b Bath) Widths(temperature float64) []float64 {
	return list.Map(b.Masses, func(mass ring.Poly) float64 {
		number, _ := rounding.Value(mass)
		return math.Sqrt(number * temperature)
	})
}

// heated follows the flow of a friction by its noise.
func heated(friction Flow[float64], widths []float64, draw func() float64) Flow[float64] {
	return func(z *State[float64], tau float64) (sigma float64, err error) {
		sigma, err = friction(z, tau)
		share := math.Sqrt(-math.Expm1(-2 * sigma))
		for i, width := range widths {
			z.P[i] += width * share * draw()
		}
		return sigma, err
	}
}

// Heat gives the stages of the frictions their noise.
func (b Bath) Heat(s *Stepper[float64], temperature float64, seed uint64) {
	draw, widths := Normal(seed), b.Widths(temperature)
	for i, stage := range s.stages {
		if slices.Contains(b.Frictions, stage.Term) {
			if s.durations[i] < 0 {
				fault.Raisef("a step with noise cannot run backward")
			}
			s.flows[i] = heated(s.flows[i], widths, draw)
		}
	}
}
