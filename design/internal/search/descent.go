package search

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// descent runs Levenberg–Marquardt. It is for one goroutine.
type descent struct {
	serve                         func(*Point)
	point                         Point
	unknowns, equations, rows     int
	scales, weights               []float64 // of the rows: to make them comparable, and with μ
	residual, trial, jacobian     []float64 // the Jacobian by columns
	factor                        []float64 // the damped Jacobian, which becomes its triangular factor
	step, correction, moved, bend []float64
}

func newDescent(p *Problem, scales []float64) *descent {
	n, rows := len(p.Centre), p.Equations+p.Errors
	vector := func(size int) []float64 { return make([]float64, size) }
	return &descent{
		unknowns: n, equations: p.Equations, rows: rows, scales: scales, weights: vector(rows),
		residual: vector(rows), trial: vector(rows), jacobian: vector(n * rows),
		factor: vector((n + 1) * padded(rows+n)),
		step:   vector(n), correction: vector(n), moved: vector(n), bend: vector(rows),
	}
}

func (d *descent) weigh(equations, errors float64) {
	for i, scale := range d.scales {
		d.weights[i] = scale * errors
		if i < d.equations {
			d.weights[i] = scale * equations
		}
	}
}

// cost writes the weighted residuals, and returns the sum of their squares.
func (d *descent) cost(x, residual, jacobian []float64) float64 {
	d.point = Point{x, residual, jacobian}
	d.serve(&d.point)
	floats.Mul(residual, d.weights)
	for at := 0; at < len(jacobian); at += d.rows {
		floats.Mul(jacobian[at:at+d.rows], d.weights)
	}
	return floats.Dot(residual, residual)
}

// solve finds the step that minimises |J·step + residual|² + |damping·step|², by Householder's
// reflections. The normal equations would lose the error, which is tiny beside the equations.
func (d *descent) solve(damping float64) {
	n, height := d.unknowns, padded(d.rows+d.unknowns)
	clear(d.factor)
	for j := range n {
		copy(d.factor[j*height:], d.jacobian[j*d.rows:][:d.rows])
		d.factor[j*height+d.rows+j] = damping
	}
	right := d.factor[n*height:]
	floats.ScaleTo(right[:d.rows], -1, d.residual)
	for j := range n {
		// Below row rows + j, the column is still zero.
		// Above the diagonal it is set aside, so that whole registers can act.
		first := j &^ 3
		v := d.factor[j*height+first : j*height+padded(d.rows+j+1)]
		above, at := [4]float64(v), j-first
		clear(v[:at])
		diagonal := -math.Copysign(math.Sqrt(floats.Dot(v, v)), v[at])
		v[at] -= diagonal
		reflect(v, d.factor[(j+1)*height+first:], height, n-j, 1/(diagonal*v[at]))
		copy(v, above[:at])
		v[at] = diagonal
	}
	copy(d.step, right[:n])
	d.substitute(d.step)
}

// substitute solves R·x = b in place.
func (d *descent) substitute(b []float64) {
	height := padded(d.rows + d.unknowns)
	for j := d.unknowns - 1; j >= 0; j-- {
		b[j] /= d.factor[j*height+j]
		known, rest := b[j], b[:j]
		for i, entry := range d.factor[j*height:][:len(rest)] {
			rest[i] -= entry * known
		}
	}
}

// straighten corrects a step for the bend of the residuals along it, which the trial has
// shown. The equations make a narrow, curved valley, and this lets a step follow it.
func (d *descent) straighten() {
	floats.SubTo(d.bend, d.trial, d.residual)
	for j, step := range d.step {
		floats.AddScaled(d.bend, -step, d.jacobian[j*d.rows:][:d.rows])
	}
	height := padded(d.rows + d.unknowns)
	for j := range d.unknowns {
		column := d.factor[j*height:]
		known := floats.Dot(column[:j], d.correction[:j])
		d.correction[j] = (-floats.Dot(d.jacobian[j*d.rows:][:d.rows], d.bend) - known) / column[j]
	}
	d.substitute(d.correction)
	floats.Add(d.moved, d.correction)
}

// minimise moves x downhill until a few steps in a row gain less than a fraction of the cost, and returns that cost.
func (d *descent) minimise(x []float64, steps int, fraction float64) float64 {
	cost := d.cost(x, d.residual, d.jacobian)
	damping, idle := math.Sqrt(cost), 0
	const mostIdle, vanishingStep = 3, 1e-30 // the latter is a squared length
	for ; steps > 0 && idle < mostIdle && cost > 0 && !math.IsInf(cost, 0); steps-- {
		d.solve(damping)
		floats.AddTo(d.moved, x, d.step)
		lower := d.cost(d.moved, d.trial, nil)
		if !(lower < cost/2) {
			d.straighten()
			lower = d.cost(d.moved, d.trial, nil)
		}
		if !(lower < cost) {
			damping *= 3
			if floats.Dot(d.step, d.step) < vanishingStep {
				break
			}
			continue
		}
		idle++
		if cost-lower > fraction*cost {
			idle = 0
		}
		copy(x, d.moved)
		cost = d.cost(x, d.residual, d.jacobian)
		damping = min(damping/2, 30*math.Sqrt(cost))
	}
	return cost
}

// settle brings x onto the equations, and returns the size of the error there; +Inf if they cannot be met.
func (d *descent) settle(x []float64) float64 {
	const met = 1e-26 // a sum of squares that is only rounding
	d.weigh(1, 0)
	miss := d.minimise(x, 40, 1e-2)
	if !(miss < met) {
		return math.Inf(1)
	}
	d.weigh(0, 1)
	return math.Sqrt(d.cost(x, d.residual, nil))
}

// descentStages grow more thorough as μ rises. After each, a start goes on only if it is within slack times the bar.
var descentStages = []struct {
	steps           int
	fraction, slack float64
}{
	{steps: 40, fraction: 2e-2, slack: 6},
	{steps: 40, fraction: 1e-2, slack: 2},
	{steps: 50, fraction: 3e-3, slack: 1.3},
	{steps: 50, fraction: 1e-3, slack: 1.1},
}

// run takes one start as far as it can still end below the bar.
func (d *descent) run(x []float64, mu, bar float64) float64 {
	// Isolated solutions leave nothing to minimise, and the error would only pull a start away from them.
	if d.unknowns == d.equations {
		d.weigh(1, 0)
		d.minimise(x, 200, 1e-4)
		if size := d.settle(x); !math.IsInf(size, 0) {
			return size
		}
	}
	// With a finite μ the cost lies below the error on the equations nearby, unless the descent was cut short.
	for _, stage := range descentStages {
		d.weigh(mu, 1)
		cost := d.minimise(x, stage.steps, stage.fraction)
		if !(math.Sqrt(cost) <= stage.slack*bar) {
			return math.Inf(1)
		}
		mu *= 6
	}
	return d.settle(x)
}

// refine finds the minimum near a good solution to all the digits that float64 allows.
func (d *descent) refine(x []float64) float64 {
	for mu := 300.0; mu < 1e7; mu *= 10 {
		d.weigh(mu, 1)
		d.minimise(x, 3000, 1e-15)
	}
	return d.settle(x)
}

// padded rounds up to the length of a vector register.
func padded(length int) int { return (length + 3) &^ 3 }

// reflectPlain adds scale·(v·column)·v to each of one or more columns. The length of v is padded.
func reflectPlain(v, columns []float64, stride, count int, scale float64) {
	for k := range count {
		column := columns[k*stride:][:len(v)]
		floats.AddScaled(column, scale*floats.Dot(v, column), v)
	}
}
