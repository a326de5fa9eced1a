package collision

import (
	"fmt"
	"math"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

type state = flow.State[float64]

// Bodies is a system whose first Count·Width positions are points, body by body.
type Bodies struct {
	Count, Width int
	// Names, which may be too few or empty, are for messages.
	Names  []string
	Energy func(z *state) float64
}

// pair holds two bodies, counted from 0 and the lower first, or a body and the origin.
type pair struct{ first, second int }

const origin = -1

func (b *Bodies) size() int { return b.Count * b.Width }

func (b *Bodies) point(x []float64, body int) []float64 { return x[body*b.Width : (body+1)*b.Width] }

func (b *Bodies) label(body int) string {
	if body < len(b.Names) && b.Names[body] != "" {
		return fmt.Sprintf("%d (%s)", body+1, b.Names[body])
	}
	return fmt.Sprint(body + 1)
}

func (b *Bodies) describe(p pair) string {
	switch {
	case p.second != origin:
		return fmt.Sprintf("bodies %s and %s", b.label(p.first), b.label(p.second))
	case b.Count == 1:
		return "the body and the centre at the origin"
	}
	return fmt.Sprintf("body %s and the centre at the origin", b.label(p.first))
}

// atRest returns a copy of z whose energy is only that of the positions.
func (b *Bodies) atRest(z *state) *state {
	rest := z.Clone()
	clear(rest.P)
	rest.S = 0
	return &rest
}

// generic returns numbers between 1/2 and 3/2 that share no pattern with a typed start or potential.
func generic(i int) float64 { return 1 + math.Sin(float64(i+1))/2 }

// isFiniteAt reports whether the energy is finite with all bodies on one point. If so, it is for any two of them.
func (b *Bodies) isFiniteAt(z *state, point func(axis int) float64) bool {
	probe := b.atRest(z)
	for i := range b.size() {
		probe.X[i] = point(i % b.Width)
	}
	return program.IsFinite(b.Energy(probe))
}

// isSingular reports whether the energy grows without bound as a pair meets.
// The probe is a state at rest, which is overwritten.
func (b *Bodies) isSingular(probe *state, p pair) bool {
	// The first three are parts of the largest coordinate.
	const apart, near, touching, largeGrowth = 0x1p-20, 0x1p-36, 0x1p-48, 16
	extent := largest(probe.X[:b.size()])
	if extent == 0 {
		extent = 1
	}
	// Other bodies may be at one place too, so all are shaken apart.
	for i := range b.size() {
		probe.X[i] += apart * extent * generic(i)
	}
	energyApart := b.Energy(probe)
	moved := b.point(probe.X, p.first)
	if p.second == origin {
		clear(moved)
	} else {
		copy(moved, b.point(probe.X, p.second))
	}
	energyMet := b.Energy(probe)
	if !program.IsFinite(energyApart) || program.IsFinite(energyMet) {
		return false
	}
	if math.IsInf(energyMet, 0) {
		return true
	}
	// NaN is ∞ − ∞ for Lennard-Jones, but a harmless 0/0 for (1 − e^(−r))/r.
	moved[0] += touching * extent
	energyTouching := math.Abs(b.Energy(probe))
	moved[0] += near * extent
	isBounded := energyTouching <= largeGrowth*max(math.Abs(energyApart), math.Abs(b.Energy(probe)))
	return !isBounded
}

func largest(values []float64) (size float64) {
	for _, v := range values {
		if math.Abs(v) > size {
			size = math.Abs(v)
		}
	}
	return size
}
