package flow

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// Reference integrates a vector field, and ∂sH with it, to round-off by Gragg's
// midpoint rule and Richardson's extrapolation. It works on the increments of a
// substep, so rounding is relative to them and not to the state.
type Reference[T any] struct {
	// Context, if set, stops a long integration.
	Context context.Context
	// Error adds up the error estimates of all substeps so far.
	Error float64
	// Errors does so for each coordinate, and for σ.
	Errors []float64
	// Noise, if set, stands for that of the field at all points. That of a long sum takes far longer than its value.
	Noise []float64
	// Tolerance is the relative error of a substep, if that may be more than rounding.
	Tolerance float64
	// MostSubsteps, if set, is the number of tries after which one Flow gives up.
	MostSubsteps int
	// Stretches, if set, is the number of flows that make up one orbit. A free flight is then crossed in so many
	// substeps that a force of short range is not stepped over.
	Stretches int

	phase                 *work.Phase
	elapsed               float64   // in the stretches so far
	noise                 []float64 // of the field where the substep begins
	corrections           []float64
	peaks                 []float64 // the largest size of each coordinate so far, if the Noise is given
	ar                    program.Arithmetic[T]
	field                 *program.Machine[T]
	y, slope, before, now []T // the last entry is σ
	tableau               [][]T
	weights               [][]T
}

// NewReference loads a program with the outputs of Space.Field, for the step h.
func NewReference[T any](ar program.Arithmetic[T], field *program.Program, h T) *Reference[T] {
	// Each row of the extrapolation adds two to the order, so twice the digits take about twice the rows.
	const rowsForFloat64, rowsForExtended, finerThanFloat64 = 7, 13, 1e-20
	rows, size := rowsForFloat64, len(field.Outputs)
	if ar.Epsilon() < finerThanFloat64 {
		rows = rowsForExtended
	}
	r := &Reference[T]{ar: ar, field: program.NewMachine(ar, field)}
	r.tableau, r.weights = make([][]T, rows), make([][]T, rows)
	r.field.Values[size-1] = h
	r.y, r.slope, r.before, r.now = make([]T, size), make([]T, size), make([]T, size), make([]T, size)
	r.Errors, r.noise, r.corrections = make([]float64, size), make([]float64, size), make([]float64, size)
	r.peaks = make([]float64, size)
	// Row k has 2(k+1) parts. Its error is a series in their squared length, which gives Neville's weights.
	for k := range rows {
		r.tableau[k] = make([]T, size)
		for j := range k {
			fine, coarse := float64((k+1)*(k+1)), float64((k-j)*(k-j))
			r.weights[k] = append(r.weights[k], ar.Div(ar.Of(coarse), ar.Of(fine-coarse)))
		}
	}
	return r
}

// unitsOfFlow is the progress that one Flow makes, in so many units that the shortest substeps still count.
const unitsOfFlow = 1 << 30

// Announce makes the Stretches a phase of the job, whose pace tells how long they will take.
func (r *Reference[T]) Announce() {
	r.phase = work.BeginSteps(r.Context, "following the true orbit", float64(r.Stretches)*unitsOfFlow)
}

var errSingular = errors.New("the flow blows up or meets a singularity")

// Flow is a Flow.
func (r *Reference[T]) Flow(z *State[T], duration T) (sigma T, err error) {
	const shortest, endless, substepsOfFreeOrbit = 0x1p-44, 200_000, 4096
	mostSubsteps := cmp.Or(r.MostSubsteps, endless)
	last := z.Store(r.y)
	r.y[last] = sigma
	// The fractions are powers of two, so they add up to the duration exactly.
	for left, fraction, substeps := 1.0, 1.0, 0; left > 0; substeps++ {
		if r.Context != nil && r.Context.Err() != nil {
			return sigma, r.Context.Err()
		}
		for fraction > left {
			fraction /= 2
		}
		if !r.start() {
			return sigma, fmt.Errorf("%w: %s", ErrNotFinite, r.field.Failure())
		}
		mayFlyFreely := r.Stretches == 0 || fraction*substepsOfFreeOrbit <= float64(r.Stretches)
		rows := r.substep(r.ar.Mul(duration, r.ar.Of(fraction)), mayFlyFreely)
		reached := r.elapsed + (1-left)*r.ar.Float(duration)
		if rows == 0 && fraction == shortest {
			rows = r.crossKink(r.ar.Mul(duration, r.ar.Of(fraction)))
		}
		switch {
		case fraction < shortest:
			return sigma, fmt.Errorf("%w after the time %.6g", errSingular, reached)
		case substeps > mostSubsteps:
			return sigma, fmt.Errorf("the limit of %d substeps reaches only the time %.6g: "+
				"the time is too long for so fast a motion, or %w", mostSubsteps, reached, errSingular)
		case rows == 0:
			fraction /= 2
			continue
		}
		left -= fraction
		if r.phase != nil {
			r.phase.Add(int(fraction * unitsOfFlow))
		}
		if rows < len(r.tableau)-2 {
			fraction *= 2
		}
	}
	z.Load(r.y)
	if r.Stretches > 0 {
		r.elapsed += r.ar.Float(duration)
	}
	return r.y[last], nil
}

// start evaluates the field where the substep begins, and reports whether it is finite.
func (r *Reference[T]) start() bool {
	copy(r.field.Values, r.y[:len(r.y)-1])
	r.field.Run()
	for i := range r.slope {
		r.slope[i] = r.field.Output(i)
		if !program.IsFinite(r.ar.Float(r.slope[i])) {
			return false
		}
	}
	copy(r.noise, r.fieldNoise())
	return true
}

func (r *Reference[T]) fieldNoise() []float64 {
	if r.Noise != nil {
		return r.Noise
	}
	return r.field.Noise()
}

// midpoint leaves in now the increment over n equal parts of the span.
func (r *Reference[T]) midpoint(span T, n int) {
	ar := r.ar
	part := ar.Div(span, ar.Of(float64(n)))
	double := ar.Add(part, part)
	clear(r.before)
	for i, slope := range r.slope {
		r.now[i] = ar.Mul(part, slope)
	}
	for range n - 1 {
		r.evaluateNow()
		for i := range r.y {
			r.before[i] = ar.Add(r.before[i], ar.Mul(double, r.field.Output(i)))
		}
		r.before, r.now = r.now, r.before
	}
	// Gragg's smoothing looks at the field at the very end, and so sees a force that has only just set in.
	r.evaluateNow()
	half := ar.Of(0.5)
	for i := range r.y {
		r.now[i] = ar.Mul(half, ar.Add(ar.Add(r.now[i], r.before[i]), ar.Mul(part, r.field.Output(i))))
	}
}

func (r *Reference[T]) evaluateNow() {
	for i := range len(r.y) - 1 {
		r.field.Values[i] = r.ar.Add(r.y[i], r.now[i])
	}
	r.field.Run()
}

// isFreeFlight reports, after the second row, whether the force was constant at every point that was tried.
// The first row is then exact, whatever the span.
func (r *Reference[T]) isFreeFlight() bool {
	const roundings = 64
	for i, increment := range r.tableau[1][:len(r.y)-2] { // without s and σ
		move := r.ar.Size(increment)
		isStill := move <= r.ar.Epsilon()*r.ar.Size(r.y[i])
		if !isStill && r.corrections[i] > roundings*r.ar.Epsilon()*move {
			return false
		}
	}
	return true
}

// substep advances y and returns the rows of the tableau that it took, or 0 if the span is too long.
// Each coordinate is measured against its own size and the noise of its own velocity, so units do not matter.
func (r *Reference[T]) substep(span T, mayFlyFreely bool) (rows int) {
	const (
		leastScale = 1e-290 // so that a coordinate at rest divides nothing by 0
		nearlyDone = 1e6    // roundings, within which the row before the accepted one must lie
	)
	ar, last := r.ar, len(r.y)-1
	previous, tolerance := 0.0, max(r.Tolerance, ar.Epsilon())
	positions, usual := r.usualPosition()
	for k := range r.tableau {
		r.midpoint(span, 2*(k+1))
		if k == 1 { // a velocity may be exactly zero at the start, and noisy just after
			for i, noise := range r.fieldNoise() {
				r.noise[i] = max(r.noise[i], noise)
			}
		}
		relative := 0.0
		for i, value := range r.now {
			var correction T
			for j, weight := range r.weights[k] {
				correction = ar.Mul(ar.Sub(value, r.tableau[j][i]), weight)
				r.tableau[j][i], value = value, ar.Add(value, correction)
			}
			r.tableau[k][i], r.corrections[i] = value, ar.Size(correction)
			scale := ar.Size(r.y[i]) + ar.Size(value) + r.noise[i]*ar.Size(span) + r.peaks[i] + leastScale
			if i < positions {
				scale += usual
			}
			if i == last {
				scale++ // σ is an exponent, so its absolute error counts
			}
			relative = max(relative, r.corrections[i]/scale)
		}
		if k == 1 && !mayFlyFreely && r.isFreeFlight() {
			break
		}
		// Two rows can agree by accident, so the row before must have been close too.
		if k >= 2 && relative <= tolerance && previous <= nearlyDone*tolerance {
			r.accept(r.tableau[k], span)
			return k + 1
		}
		previous = relative
		if !program.IsFinite(relative) {
			break
		}
	}
	return 0
}

// crossKink takes a substep that is too short to matter, and returns 1 for its one row. No substep converges where
// the force has a kink or a jump. Near a singularity even this one moves the state too far, and it returns 0.
func (r *Reference[T]) crossKink(span T) (rows int) {
	const harmless = 1e-9 // of the largest coordinate
	r.midpoint(span, 2)
	move, size := 0.0, 0.0
	for i, increment := range r.now {
		r.corrections[i] = r.ar.Size(r.ar.Sub(increment, r.ar.Mul(span, r.slope[i])))
		move, size = max(move, r.ar.Size(increment)), max(size, r.ar.Size(r.y[i]))
	}
	if !(move <= harmless*size) {
		return 0
	}
	r.accept(r.now, span)
	return 1
}

// usualPosition returns the number of positions and their mean size, if the Noise is given. Among many particles one
// may rest at 0, where it feels nothing but the rounding of its forces, and has no size of its own.
func (r *Reference[T]) usualPosition() (positions int, size float64) {
	if r.Noise == nil {
		return 0, 0
	}
	positions = len(r.y)/2 - 1 // s and σ follow the momenta
	for _, x := range r.y[:positions] {
		size += r.ar.Size(x) / float64(positions)
	}
	return positions, size
}

func (r *Reference[T]) accept(increments []T, span T) {
	const roundings = 16 // that the extrapolation leaves in a coordinate
	ar, largest := r.ar, 0.0
	for i, increment := range increments {
		r.y[i] = ar.Add(r.y[i], increment)
		if r.Noise != nil { // it may be too low by now, and then no substep would carry a coordinate through 0
			r.peaks[i] = max(r.peaks[i], ar.Size(r.y[i]))
		}
		estimate := r.corrections[i] + ar.Epsilon()*(roundings*ar.Size(r.y[i])+r.noise[i]*ar.Size(span))
		r.Errors[i], largest = r.Errors[i]+estimate, max(largest, estimate)
	}
	r.Error += largest
}
