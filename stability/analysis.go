package stability

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Question says what Analyse adds to the formulas and the limit, or leaves out. At most one field may be set.
type Question struct {
	// Step, unless it is 0, asks for the numbers at this step.
	Step float64
	// Tune asks for the best step and parameters. The limit is then that of these parameters.
	Tune bool
	// Symbolic asks only for the formulas, for which no parameter needs a value.
	Symbolic bool
}

// Analysis is what a method does at large steps. A part is nil if it was not asked for, does not apply, or is too long.
type Analysis struct {
	Matrix [][]algebra.Expr
	// Oscillator has no frequency if the eigenvalues are real at the step that was asked for.
	Oscillator *Oscillator
	// Limit is also left out for a method with noise whose matrix holds a parameter.
	Limit    *Limit
	Best     *Best
	AtStep   *AtStep
	Moments  []Moment
	Function *Function
	Warnings []string
}

// AtStep describes the slowest mode at one step, over all the curvatures.
type AtStep struct {
	Step, Radius float64
	// The mode goes as exp(−Decay·t)·cos(Frequency·t + phase). The frequency is 0 if its eigenvalue is real.
	Decay, Frequency float64
	// Covariance is the stationary one, if there is noise.
	Covariance [][]float64
}

// Analyse returns all that the command stability prints.
func (l *Linear) Analyse(ctx context.Context, q Question) (_ *Analysis, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	if q.Step < 0 || !program.IsFinite(q.Step) {
		fault.Raisef("the step must be positive")
	}
	hasStep := q.Step > 0
	if q.Tune && hasStep || q.Symbolic && (q.Tune || hasStep) {
		fault.Raisef("an analysis is at a step, tuned or symbolic, and only one of these")
	}
	a, concrete := &Analysis{Warnings: l.Warnings()}, l
	if q.Tune {
		a.Best = new(fault.Must(l.Tune(ctx)))
		concrete = fault.Must(l.With(a.Best.Parameters))
	}
	onlyFormulas := q.Symbolic || concrete.HasNoise() && concrete.Parameters() != nil && !hasStep
	if !onlyFormulas {
		a.Limit = new(fault.Must(concrete.Limit(ctx)))
	}
	a.Matrix, a.Oscillator = unlessTooLong(l.Matrix()), unlessTooLong(l.Oscillator())
	if hasStep {
		l.analyseStep(a, q.Step)
	}
	if l.HasNoise() {
		a.Moments = unlessTooLong(l.Moments())
		if a.Moments == nil && !hasStep {
			a.Warnings = append(a.Warnings,
				"the covariance is too long as a formula; at a given step it is found in numbers")
		}
	}
	if l.tableau != nil {
		a.Function = l.function(ctx)
	}
	return a, nil
}

func unlessTooLong[T any](formula T, err error) T {
	if !errors.Is(err, ErrTooLong) {
		fault.Check(err)
	}
	return formula
}

func (l *Linear) analyseStep(a *Analysis, step float64) {
	m, at := l.numbers(l.deciding()), &AtStep{Step: step}
	var eigenvalue complex128
	for _, c := range l.curvatures(manyCurvatures) {
		if radius := m.radius(step, c); radius >= at.Radius {
			at.Radius, eigenvalue = radius, slowest(m.size, m.matrix(step, c))
		}
	}
	const rounding = 1e-14
	if math.Abs(at.Radius-1) > rounding {
		at.Decay = -math.Log(at.Radius) / step
	}
	isReal := imag(eigenvalue) == 0
	if !isReal && !l.IsMeanSquare() && program.IsFinite(at.Radius) {
		at.Frequency = math.Abs(cmplx.Phase(eigenvalue)) / step
	}
	if a.Oscillator != nil && isReal && l.low == l.high {
		a.Oscillator = l.realDecay(int(math.Copysign(1, real(eigenvalue))))
	}
	if l.HasNoise() {
		at.Covariance = fault.Must(l.Covariance(step))
	}
	a.AtStep = at
}
