package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The iterate of each baseline is the point at which it takes its gradient, so that
// an iteration costs one gradient, as it does for the contact methods.

func gradientDescent(r *run) func() {
	step, x := r.values["step"], r.state.X
	return func() { floats.AddScaled(x, -step, r.oracle.at(x).gradient) }
}

func nesterov(r *run) func() {
	step, momentum, x, v := r.values["step"], 1-r.values["friction"], r.state.X, r.state.P
	return func() {
		for i, g := range r.oracle.at(x).gradient {
			v[i] = momentum*v[i] - step*g
			x[i] += momentum*v[i] - step*g
		}
	}
}

// relativistic is the method of França, Sulam, Robinson and Vidal in its symplectic
// form: a kick between two drifts whose length is at most 1/√delta.
func relativistic(r *run) func() {
	step, root, delta := r.values["step"], math.Sqrt(1-r.values["friction"]), r.values["delta"]
	x, v := r.state.X, r.state.P
	drift := func() { floats.AddScaled(x, 1/math.Sqrt(1+delta*floats.Dot(v, v)), v) }
	return func() {
		floats.AddScaled(v, -step, r.oracle.at(x).gradient)
		drift()
		floats.Scale(root*root, v)
		drift()
	}
}
