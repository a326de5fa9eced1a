package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// metric is the mass matrix M of K = p·M⁻¹p/2. It is frozen during an iteration.
type metric interface {
	// update takes in the point at which an iteration starts.
	update(o *oracle)
	// solve sets velocity to M⁻¹p.
	solve(velocity, p []float64)
}

// adam is diagonal: the root of a moving average of the squared gradients, plus epsilon.
type adam struct {
	decay, epsilon float64
	weight         float64 // of all gradients so far, which corrects the bias of the start
	squares        []float64
}

func newAdam(r *run) metric {
	return &adam{decay: r.values["beta2"], epsilon: r.values["epsilon"], squares: make([]float64, len(r.state.X))}
}

func (a *adam) update(o *oracle) {
	a.weight = a.decay*a.weight + 1 - a.decay
	for i, g := range o.gradient {
		a.squares[i] = a.decay*a.squares[i] + (1-a.decay)*g*g
	}
}

func (a *adam) solve(velocity, p []float64) {
	for i, square := range a.squares {
		velocity[i] = p[i] / (math.Sqrt(square/a.weight) + a.epsilon)
	}
}

type newton struct {
	hessian  *mat.SymDense
	cholesky mat.Cholesky
	definite bool
}

func newNewton(r *run) metric {
	n := len(r.state.X)
	const bytesPerEntry = 3 * 8 // the Hessian, its factor and a copy
	fault.Check(limit.Fit(r.ctx, "the Hessian", bytesPerEntry*float64(n)*float64(n)))
	return &newton{hessian: mat.NewSymDense(n, nil)}
}

// update shifts the Hessian until it is positive definite, and then as much again.
func (m *newton) update(o *oracle) {
	o.hessian(o.x, m.hessian)
	shift := 1e-3 * (mat.Norm(m.hessian, math.Inf(1)) + floats.Norm(o.gradient, 2) + 1e-300)
	add := func(amount float64) {
		for i := range o.x {
			m.hessian.SetSym(i, i, m.hessian.At(i, i)+amount)
		}
	}
	m.definite = m.cholesky.Factorize(m.hessian)
	if m.definite {
		return
	}
	const doublings = 20 // ten pass the norm of the Hessian, so only one that is not finite fails
	for try := 0; try < doublings && !m.definite; try++ {
		add(shift)
		m.definite, shift = m.cholesky.Factorize(m.hessian), 2*shift
	}
	add(shift)
	m.definite = m.cholesky.Factorize(m.hessian)
}

func (m *newton) solve(velocity, p []float64) {
	if !m.definite {
		velocity[0] = math.NaN() // the Hessian is not finite, and the flow reports it
		return
	}
	// A poor condition number is no reason to stop; a useless result diverges and is reported then.
	_ = m.cholesky.SolveVecTo(mat.NewVecDense(len(p), velocity), mat.NewVecDense(len(p), p))
}
