package trial

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// Orbit is the true flow from one start.
type Orbit struct {
	Start flow.State[float64]
	// States holds the coordinates at the times that were asked for.
	States [][]float64
	// Sizes holds the largest size of each coordinate on the way.
	// It is +Inf for the time and its momentum, which do not count.
	Sizes []float64
}

// sizeSamples is the number of points at which the sizes are taken.
// A peak between them only makes an error seem larger.
const sizeSamples = 64

// Follow integrates the system to round-off in an arithmetic, through times that lead away from 0.
// A large system is followed in float64, whatever the arithmetic. It needs no job of the ring.
func Follow[T any](
	ctx context.Context, s *System, ar program.Arithmetic[T], start flow.State[float64], times ...float64,
) (*Orbit, error) {
	if plain := (program.Float64{}); s.isLarge && ar.Epsilon() < plain.Epsilon() {
		return Follow(ctx, s, plain, start, times...)
	}
	parts, before := max(1, sizeSamples/len(times)), 0.0
	orbit := &Orbit{Start: start, Sizes: make([]float64, len(start.Flat()))}
	z, reference := flow.Convert(start, ar.Of), flow.NewReference(ar, s.field, ar.Of(0))
	reference.Context, reference.Stretches = ctx, parts*len(times)
	if s.isLarge {
		reference.Noise = flow.Observer[T]{Machine: program.NewMachine(ar, s.field)}.At(&z).Noise()
	}
	reference.Announce()
	orbit.grow(start.Flat())
	for _, time := range times {
		duration := ar.Div(ar.Sub(ar.Of(time), ar.Of(before)), ar.Of(float64(parts)))
		for range parts {
			if _, err := reference.Flow(&z, duration); err != nil {
				return nil, fmt.Errorf("the true orbit: %w", err)
			}
			orbit.grow(flow.Convert(z, ar.Float).Flat())
		}
		orbit.States, before = append(orbit.States, flow.Convert(z, ar.Float).Flat()), time
	}
	n := len(start.X)
	position, momentum := fillStill(orbit.Sizes[:n], 0), fillStill(orbit.Sizes[n:n+len(start.P)], 0)
	fillStill(orbit.Sizes[n+len(start.P):], position*momentum) // on a circle the terms of s′ may cancel
	if s.isLifted {
		orbit.Sizes[n-1], orbit.Sizes[2*n-1] = math.Inf(1), math.Inf(1)
	}
	return orbit, nil
}

func (o *Orbit) grow(state []float64) {
	for i, value := range state {
		o.Sizes[i] = max(o.Sizes[i], math.Abs(value))
	}
}

// fillStill gives a coordinate that stays 0 the size of its kin, or the usual one if that is more,
// since the steps leave rounding in it. It returns that size.
func fillStill(sizes []float64, usual float64) (largest float64) {
	const still = 1e-14 // of the largest
	largest = slices.Max(append(slices.Clone(sizes), usual))
	for i, size := range sizes {
		if size <= still*largest {
			sizes[i] = cmp.Or(largest, 1)
		}
	}
	return largest
}

// Error returns the largest error in a final state, each coordinate against its size.
func (o *Orbit) Error(end []float64) (largest float64) {
	for i, truth := range o.States[len(o.States)-1] {
		largest = max(largest, math.Abs(end[i]-truth)/o.Sizes[i])
	}
	return largest
}
