package flow

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Normal returns a source of independent standard normal numbers.
func Normal(seed uint64) func() float64 { return rand.New(rand.NewPCG(seed, 1)).NormFloat64 }

// Frictions returns the terms γs, whose stages a temperature makes noisy.
// It raises an error where that has no meaning.
func Frictions(sp *splitting.Splitting) (terms, warnings []string) {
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
	_, momenta := sp.Structure.State()
	if terms == nil || momenta == nil {
		fault.Raisef("a temperature needs a friction, such as %s", option.Friction)
	}
	for n, stage := range sp.Stages {
		if isNegative(bridge.Poly(stage.Weight)) && slices.Contains(terms, stage.Term) {
			fault.Raisef("stage %d, %v, runs the friction backward, and that has no noise step; "+
				"take a scheme whose weights of %s are positive", n+1, stage, stage.Term)
		}
	}
	h := sp.Hamiltonian()
	hasOtherMass := func(p *ring.Gen) bool { return !h.Diff(p).Equal(p.Poly()) }
	if slices.ContainsFunc(momenta, hasOtherMass) {
		warnings = append(warnings, "the noise gives each momentum the variance T, "+
			"which is the temperature only for the kinetic term |p|²/2; scale the masses to 1")
	}
	return terms, warnings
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

// heated follows the flow of a friction by the noise that makes it the exact Ornstein–Uhlenbeck step:
// p ← e^(−σ)·p + √(T(1 − e^(−2σ)))·ξ, with σ = γτ.
func heated(friction Flow[float64], temperature float64, draw func() float64) Flow[float64] {
	return func(z *State[float64], tau float64) (sigma float64, err error) {
		sigma, err = friction(z, tau)
		spread := math.Sqrt(-temperature * math.Expm1(-2*sigma))
		for i := range z.P {
			z.P[i] += spread * draw()
		}
		return sigma, err
	}
}

// Heat gives the stages of some terms their noise.
func Heat(s *Stepper[float64], frictions []string, temperature float64, seed uint64) {
	draw := Normal(seed)
	for i, stage := range s.stages {
		if slices.Contains(frictions, stage.Term) {
			if s.durations[i] < 0 {
				fault.Raisef("a step with noise cannot run backward")
			}
			s.flows[i] = heated(s.flows[i], temperature, draw)
		}
	}
}
