package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// lbfgs is the metric of the two-loop recursion. There is no line search, so the
// metric is made heavier whenever its Newton step would leave a trust radius.
type lbfgs struct {
	memory       int
	pairs        []pair
	spare        pair
	coefficients []float64
	scale        float64 // of the identity that the recursion starts from

	radius    float64
	restraint float64 // the factor on M⁻¹ that keeps a step within the radius

	started     bool // and these are of the last point:
	x, gradient []float64
	value       float64
}

// pair is a move and the change of the gradient over it.
type pair struct {
	move, change []float64
	curvature    float64
}

func newLBFGS(r *run) metric {
	const longestMemory = 1000
	asked := int(min(r.values["memory"], longestMemory))
	n, memory := len(r.state.X), max(1, asked)
	return &lbfgs{
		memory: memory, scale: 1 / r.scales.curvature,
		x: make([]float64, n), gradient: make([]float64, n), coefficients: make([]float64, memory),
	}
}

func (m *lbfgs) update(o *oracle) {
	if m.started {
		m.remember(o)
	}
	m.restraint = 1
	m.solve(m.gradient, o.gradient) // the Newton step, in storage that is free until the copy below
	switch length := floats.Norm(m.gradient, 2); {
	case length == 0:
	case !m.started:
		m.radius = length
	case o.value > m.value+1e-12*math.Abs(m.value): // f has risen by more than round-off
		m.radius = min(m.radius, length) / 2
		m.restraint = m.radius / length
	default: // the radius grows, but stays near the steps that are taken
		m.radius = min(1.5*m.radius, 4*length)
		m.restraint = min(1, m.radius/length)
	}
	copy(m.x, o.x)
	copy(m.gradient, o.gradient)
	m.started, m.value = true, o.value
}

func (m *lbfgs) remember(o *oracle) {
	if m.spare.move == nil {
		m.spare = pair{move: make([]float64, len(o.x)), change: make([]float64, len(o.x))}
	}
	next := m.spare
	next.curvature = floats.Dot(floats.SubTo(next.move, o.x, m.x), floats.SubTo(next.change, o.gradient, m.gradient))
	// A pair that is nearly flat, concave, or mostly rounding would make the metric indefinite or useless.
	length := floats.Norm(next.move, 2)
	if length <= 1e-12*floats.Norm(o.x, 2) || !(next.curvature > max(1e-290, 1e-3*length*floats.Norm(next.change, 2))) {
		return
	}
	m.spare = pair{}
	if len(m.pairs) == m.memory {
		m.spare = m.pairs[0]
		m.pairs = m.pairs[:copy(m.pairs, m.pairs[1:])]
	}
	m.pairs, m.scale = append(m.pairs, next), next.curvature/floats.Dot(next.change, next.change)
}

// solve is the two-loop recursion, from the newest pair to the oldest and back.
func (m *lbfgs) solve(velocity, p []float64) {
	floats.ScaleTo(velocity, m.restraint, p)
	for i := len(m.pairs) - 1; i >= 0; i-- {
		m.coefficients[i] = floats.Dot(m.pairs[i].move, velocity) / m.pairs[i].curvature
		floats.AddScaled(velocity, -m.coefficients[i], m.pairs[i].change)
	}
	floats.Scale(m.scale, velocity)
	for i, pair := range m.pairs {
		floats.AddScaled(velocity, m.coefficients[i]-floats.Dot(pair.change, velocity)/pair.curvature, pair.move)
	}
}
