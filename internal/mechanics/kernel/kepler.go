package kernel

import "math"

// So many bodies go through each phase together, so that their roots and divisions overlap.
const keplerBatch = 8

// A correction below this part of the anomaly is right to round-off at the third order.
const keplerClose = 6e-5

// keplerDrift follows the sum of a |p|^2 - b/|x| over some bodies, and returns the change of s. The table at holds
// the dim places of each body in x, and those in p lie further by the shift. The coefficients are each body's a and b.
//
// With G_n = X^n c_n(beta X^2), Kepler's equation is tau/r0 = X + u G2 + q G3. A short arc takes its solution
// from the reversed series and mostly one correction. Any other arc is left to conicDrift.
func keplerDrift(x, p []float64, at []int, count, dim, shift int, coefficients []float64, tau float64) float64 {
	var inverses [keplerBatch]float64
	var us [keplerBatch]float64
	var qs [keplerBatch]float64
	var betas [keplerBatch]float64
	var energies [keplerBatch]float64
	var anomalies [keplerBatch]float64
	var g1s [keplerBatch]float64
	var g2s [keplerBatch]float64
	var g3s [keplerBatch]float64
	var isSolved [keplerBatch]bool
	mostRounds := 4
	action := 0.0
	start := 0
	for start < count {
		size := count - start
		if size > keplerBatch {
			size = keplerBatch
		}
		for i := range size {
			body := start + i
			x2 := 0.0
			xp := 0.0
			p2 := 0.0
			for j := range dim {
				k := at[body*dim+j]
				x2 += x[k] * x[k]
				xp += x[k] * p[k+shift]
				p2 += p[k+shift] * p[k+shift]
			}
			inverse := math.NaN()
			if x2 > 0 {
				inverse = 1 / math.Sqrt(x2)
			}
			a := coefficients[2*body]
			kinetic := a * p2
			attraction := coefficients[2*body+1] * inverse
			inverses[i] = inverse
			us[i] = 2 * a * xp * inverse
			qs[i] = 2 * a * (2*kinetic - attraction)
			betas[i] = 4 * a * (attraction - kinetic)
			energies[i] = kinetic - attraction
		}
		// The equation reads time = X (1 + e1 + e2 + e3 + e4 + ...) at X = time, and is reversed through e4.
		for i := range size {
			time := tau * inverses[i]
			e1 := 0.5 * us[i] * time
			e2 := (1.0 / 6) * qs[i] * (time * time)
			angle2 := betas[i] * (time * time)
			square := e1 * e1
			odd := e1 * (5*(e2-square) + (1.0/12)*angle2 - 1)
			even := square*(2+14*square-21*e2-0.5*angle2) + e2*(3*e2+0.05*angle2-1)
			anomalies[i] = time + time*(odd+even)
		}
		for i := range size {
			u := us[i]
			q := qs[i]
			beta := betas[i]
			anomaly := anomalies[i]
			isSolved[i] = false
			for range mostRounds {
				square := anomaly * anomaly
				y := beta * square
				// Within these bounds the series suffice, and the distance changes by less than a factor of 3.
				if !(math.Abs(y) <= 1 && math.Abs(u*anomaly)+0.5*math.Abs(q)*square <= 0.5) {
					break
				}
				y2 := y * y
				y4 := y2 * y2
				c2 := (1.0/720 - (1.0/40320)*y) + y2*(1.0/3628800-(1.0/479001600)*y)
				c3 := (1.0/5040 - (1.0/362880)*y) + y2*(1.0/39916800-(1.0/6227020800)*y)
				c2 += y4 * (1.0/87178291200 - (1.0/20922789888000)*y + (1.0/6402373705728000)*y2)
				c3 += y4 * (1.0/1307674368000 - (1.0/355687428096000)*y)
				g2 := square * (0.5 + (y2*c2 - (1.0/24)*y))
				g3 := square * anomaly * (1.0/6 + (y2*c3 - (1.0/120)*y))
				g1 := anomaly - beta*g3
				g0 := 1 - beta*g2
				slowness := 1 / (1 + u*g1 + q*g2)
				newton := ((tau*inverses[i] - anomaly) - (u*g2 + q*g3)) * slowness
				second := 0.5 * (u*g0 + q*g1) * slowness
				third := (1.0 / 6) * (q*g0 - beta*u*g1) * slowness
				d := newton + newton*newton*((2*second*second-third)*newton-second)
				anomaly += d
				if math.Abs(newton) <= keplerClose*math.Abs(anomaly) {
					// The addition theorems move the functions by the correction.
					d2 := 0.5 * d * d
					d3 := (1.0 / 3) * d * d2
					d1 := d - beta*d3
					g1s[i] = g1 + (g0*d1 - beta*g1*d2)
					g2s[i] = g2 + (g1*d1 + g0*d2)
					g3s[i] = g3 + (g2*d + g1*d2 + g0*d3)
					anomalies[i] = anomaly
					isSolved[i] = true
					break
				}
			}
		}
		// Gauss's f and g are applied as increments, which keeps rounding from drifting.
		for i := range size {
			body := start + i
			a := coefficients[2*body]
			b := coefficients[2*body+1]
			if !isSolved[i] {
				action += conicDrift(x, p, at, body*dim, dim, shift, a, b, tau)
				continue
			}
			slowness := 1 / (1 + us[i]*g1s[i] + qs[i]*g2s[i])
			attraction := b * inverses[i]
			xByX := -2 * a * attraction * g2s[i]
			xByP := 2 * a * (tau - 2*a*b*g3s[i])
			pByX := -attraction * inverses[i] * g1s[i] * slowness
			pByP := xByX * slowness
			for j := range dim {
				k := at[body*dim+j]
				position := x[k]
				momentum := p[k+shift]
				x[k] = position + (xByX*position + xByP*momentum)
				p[k+shift] = momentum + (pByX*position + pByP*momentum)
			}
			action += energies[i]*tau + 2*b*anomalies[i]
		}
		start += size
	}
	return action
}
