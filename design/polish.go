package design

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/modified"
)

const (
	// Places is the number of decimal places of the weights that Search returns.
	Places = 36
	// workingPlaces leaves the rounding to Places as the only error.
	workingPlaces = Places + 10
	// floatPlaces keeps all that a float64 knows of a weight.
	floatPlaces = 18
)

func exactly(z complex128) ring.Poly {
	return rounding.RoundedTo(workingPlaces, ring.Exactly(real(z)).Add(ring.Exactly(imag(z)).Mul(ring.Imaginary())))
}

// residuals returns the conditions at values of the unknowns, from the exact logarithm.
func (j *job) residuals(f *family, values []ring.Poly) (residuals []ring.Poly) {
	coordinates := logarithm(j.ctx, f.at(f.whole(), values), j.names, len(j.conditions)-1)
	for degree, conditions := range j.conditions {
		for _, row := range conditions {
			var sum ring.Builder
			for i, c := range row {
				if c.Sign() != 0 {
					sum.AddScaled(coordinates[degree][i], c)
				}
			}
			residuals = append(residuals, sum.Poly())
		}
	}
	return residuals
}

func asReals(residuals []ring.Poly, scale ring.Rat) (reals []float64) {
	for _, r := range residuals {
		z, _ := zero.Complex(r.Scale(scale))
		reals = append(reals, real(z), imag(z))
	}
	return reals
}

// polish refines a solution by Newton's method with the shortest steps. Only the residuals
// need to be exact: with one Jacobian in float64, each step gains about ten digits.
func (j *job) polish(f *family, x []float64) (values []ring.Poly, ok bool) {
	const (
		mostSteps     = 12
		rankTolerance = 1e-11
		longestStep   = 1e-4 // a longer one would leave the solution that the search has found
	)
	parts := j.parts()
	for _, z := range asComplex(nil, x, parts) {
		values = append(values, rounding.RoundedTo(floatPlaces, exactly(z)))
	}
	residuals := j.residuals(f, values)
	var svd mat.SVD
	if !svd.Factorize(j.jacobian(f, values, residuals), mat.SVDThin) {
		return nil, false
	}
	rank := svd.Rank(rankTolerance)
	for range mostSteps {
		misses := asReals(residuals, ring.Integer(1))
		if floats.Norm(misses, math.Inf(1)) < math.Pow10(3-workingPlaces) {
			return values, true
		}
		if rank == 0 {
			break
		}
		var step mat.VecDense
		svd.SolveVecTo(&step, mat.NewVecDense(len(misses), misses), rank)
		if !(mat.Norm(&step, 2) < longestStep) {
			break
		}
		for u, z := range asComplex(nil, step.RawVector().Data, parts) {
			values[u] = values[u].Sub(exactly(z))
		}
		residuals = j.residuals(f, values)
	}
	return nil, false
}

// jacobian returns the derivatives of the residuals' real and imaginary parts, from exact differences.
func (j *job) jacobian(f *family, values, residuals []ring.Poly) *mat.Dense {
	shift, parts := ring.Integer(10).Pow(-floatPlaces), j.parts()
	jacobian := mat.NewDense(2*len(residuals), parts*len(values), nil)
	for u := range values {
		moved := slices.Clone(values)
		moved[u] = moved[u].Add(ring.Constant(shift))
		change := j.residuals(f, moved)
		for i := range change {
			change[i] = change[i].Sub(residuals[i])
		}
		column := asReals(change, shift.Inv())
		jacobian.SetCol(parts*u, column)
		// The derivative by the imaginary part is i times that by the real one.
		for i := 0; j.Complex && i < len(column); i += 2 {
			jacobian.Set(i, 2*u+1, -column[i+1])
			jacobian.Set(i+1, 2*u+1, column[i])
		}
	}
	return jacobian
}

// printed rounds the weights as they will be printed.
func printed(stages []scheme.Stage) []scheme.Stage {
	for i, s := range stages {
		stages[i].Weight = bridge.Expr(rounding.RoundedTo(Places, bridge.Poly(s.Weight)))
		stages[i].Uncertainty = max(s.Uncertainty, math.Pow10(-Places))
	}
	return stages
}

// confirm takes the route by which any other scheme is judged, and shares nothing with the conditions of the search.
func (j *job) confirm(stages []scheme.Stage) bool {
	tolerance := math.Pow10(6 - Places)
	if j.System == nil {
		unmet := fault.Must(bch.Audit{Stages: stages, Terms: j.names, Tolerance: &tolerance}.Conditions(j.ctx, j.Order))
		return len(slices.Concat(unmet...)) == 0
	}
	series := fault.Must(modified.Derive(j.ctx, j.System, fault.Must(scheme.New(stages)), max(j.Order, j.RateOrder)-1))
	// The coefficients are compared with those that a step of unit weights has, since the terms have units.
	crude := fault.Must(modified.Derive(j.ctx, j.System, scheme.LieTrotter(), series.Order()))
	scale := 0.0
	for k := range series.Order() + 1 {
		scale = max(scale, zero.Size(bridge.Poly(crude.Hamiltonian(k))))
		excess := series.Rate(k)
		if k < j.Order {
			excess = series.Hamiltonian(k)
		}
		if k > 0 && zero.Size(bridge.Poly(excess)) > 1e3*tolerance*scale {
			return false
		}
	}
	return true
}
