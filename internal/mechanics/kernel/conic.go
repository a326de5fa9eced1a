package kernel

import "math"

// An orbit is radial if less than this part of its velocity goes across, as rounding alone can cause that much.
const radialPart = 1e-13

// Beyond this hyperbolic anomaly the distance overflows.
const largestAnomaly = 1400.0

// The places of what conicPoint gives.
const (
	atTime   = 0
	atRadius = 1
	atCosine = 2
	atSine   = 3
	atRoot   = 4
	atSlope  = 5
)

// conicPoint evaluates an orbit at the universal anomaly X, the integral of dt/r. The orbit starts at the distance r0
// with the radial velocity u and the squared transverse velocity w2, and pull is mu/r0, and beta = 2 pull - v^2.
//
// In the plane of the orbit, the complex position over r0 is the square of root + i w sine, which is a harmonic
// oscillator in X (Levi-Civita). In this form nothing cancels near the centre. Time and radius are in units of r0.
func conicPoint(u, w2, pull, beta, anomaly float64, point []float64) {
	half := anomaly / 2
	angle2 := beta * half * half
	if angle2 >= -1 {
		// Stumpff's series c2 and c3, with terms enough for half a turn.
		c2 := 1.0
		c3 := 1.0
		terms := 16
		if roundingUnit < 1e-20 {
			terms = 24
		}
		for j := range terms {
			degree := float64(2 * (terms - j))
			c2 = 1 - angle2*c2/((degree+1)*(degree+2))
			c3 = 1 - angle2*c3/((degree+2)*(degree+3))
		}
		g2 := half * half * c2 / 2
		g3 := half * half * half * c3 / 6
		cosine := 1 - beta*g2
		sine := half - beta*g3
		point[atCosine] = cosine
		point[atSine] = sine
		point[atRoot] = cosine + u*sine
		point[atSlope] = u*cosine - beta*sine
		point[atTime] = anomaly + 2*u*sine*sine + 2*(pull-beta)*(g3+sine*g2)
	} else {
		// Far along a hyperbola, root is the sum of a rising and a falling exponential. For a fast body
		// one coefficient is tiny, and it keeps its digits if it is taken from the product of the two.
		speed := math.Sqrt(-beta)
		rising := (1 + u/speed) / 2
		falling := (1 - u/speed) / 2
		if w2+2*math.Abs(pull) < -beta {
			product := (2*pull - w2) / (4 * beta)
			if u < 0 {
				rising = product / falling
			} else {
				falling = product / rising
			}
		}
		growth := math.Exp(speed * half)
		cosine := (growth + 1/growth) / 2
		sine := (growth - 1/growth) / (2 * speed)
		up := rising * growth
		down := falling / growth
		point[atCosine] = cosine
		point[atSine] = sine
		point[atRoot] = up + down
		point[atSlope] = speed * (up - down)
		radial := 2*sine*(rising*up+falling*down) + 2*rising*falling*anomaly
		point[atTime] = radial + (w2*half-w2*sine*cosine)/beta
	}
	point[atRadius] = point[atRoot]*point[atRoot] + w2*point[atSine]*point[atSine]
}

// conicAnomaly solves Kepler's equation for a time in units of r0, and leaves the point there. The time
// rises with the anomaly, so Newton's method can be kept within a bracket, which ends at the limit at the latest.
func conicAnomaly(u, w2, pull, beta, time, limit float64, point []float64) float64 {
	mostRounds := 2000
	direction := 1.0
	if time < 0 {
		direction = -1
	}
	span := direction * time
	size := span
	rate := math.Sqrt(u*u + w2 + 2*math.Abs(pull))
	if size*rate > 1 {
		size = 1 / rate
	}
	low := 0.0
	high := limit
	last := limit
	isBracketed := false
	for range mostRounds {
		conicPoint(u, w2, pull, beta, direction*size, point)
		lag := span - direction*point[atTime]
		change := limit
		if point[atRadius] > 0 {
			change = lag / point[atRadius]
		}
		if math.Abs(lag) <= 16*roundingUnit*span || math.Abs(change) <= 4*roundingUnit*size {
			if math.Abs(change) <= size/1024 {
				size += change
				conicPoint(u, w2, pull, beta, direction*size, point)
			}
			return direction * size
		}
		if lag > 0 {
			low = size
		} else {
			high = size
			isBracketed = true
		}
		if high-low <= 4*roundingUnit*high {
			if isBracketed {
				return direction * size
			}
			break
		}
		// Newton's step must stay inside and shrink. Failing that, double the anomaly or halve the bracket.
		next := size + change
		if !(low < next && next < high && next <= 2*size && math.Abs(change) <= last/2) {
			next = (low + high) / 2
			if !isBracketed && 2*size < next {
				next = 2 * size
			}
		}
		last = math.Abs(next - size)
		size = next
	}
	point[atRadius] = math.NaN()
	return math.NaN()
}

// conicCollision leaves a body at the centre, with momenta that are NaN.
func conicCollision(x, p []float64, at []int, first, dim, shift int) float64 {
	for j := range dim {
		x[at[first+j]] = 0
		p[at[first+j]+shift] = math.NaN()
	}
	return math.NaN()
}

// conicDrift follows a |p|^2 - b/|x| for one body and any time, and returns the change of s.
// The components of x are at[first] and the next ones, and those of p lie further by the shift.
func conicDrift(x, p []float64, at []int, first, dim, shift int, a, b, tau float64) float64 {
	x2 := 0.0
	xp := 0.0
	p2 := 0.0
	for j := range dim {
		k := at[first+j]
		x2 += x[k] * x[k]
		xp += x[k] * p[k+shift]
		p2 += p[k+shift] * p[k+shift]
	}
	if b == 0 || tau == 0 {
		for j := range dim {
			k := at[first+j]
			x[k] += 2 * a * tau * p[k+shift]
		}
		return a * p2 * tau
	}
	if x2 <= 0 {
		return conicCollision(x, p, at, first, dim, shift)
	}
	if !(0*(x2+p2+a+b+tau) <= 0) {
		return math.NaN()
	}
	r0 := math.Sqrt(x2)
	if a == 0 {
		for j := range dim {
			k := at[first+j]
			p[k+shift] -= tau * b / r0 * x[k] / x2
		}
		return tau * b / r0
	}

	// The part of p across x is projected twice, since the first result may be all rounding.
	along := xp / x2
	residue := 0.0
	for j := range dim {
		k := at[first+j]
		residue += (p[k+shift] - along*x[k]) * x[k] / x2
	}
	across2 := 0.0
	for j := range dim {
		k := at[first+j]
		across := p[k+shift] - along*x[k] - residue*x[k]
		across2 += across * across
	}
	u := 2 * a * (along + residue) * r0
	w2 := 4 * a * a * across2
	pull := 2 * a * b / r0
	beta := 2*pull - 4*a*a*p2

	// An ellipse drops the nearest number of whole turns.
	time := tau / r0
	turns := 0.0
	limit := 1e100
	wholeTurns := 0.0
	isLong := false
	if beta > 0 {
		limit = 2 * math.Pi / math.Sqrt(beta)
		period := limit * pull / beta
		isLong = math.Abs(time) >= period
		if 2*math.Abs(time) > period {
			turns = math.Floor(time/period + 0.5)
			wholeTurns = turns * limit
			time -= turns * period
		}
		// After very many turns, rounding has left nothing of the phase.
		if math.Abs(time) > period {
			time = 0
		}
	} else if beta < 0 {
		limit = largestAnomaly / math.Sqrt(-beta)
	}
	var point [6]float64
	anomaly := conicAnomaly(u, w2, pull, beta, time, limit, point[:])
	root := point[atRoot]
	sine := point[atSine]
	radius := point[atRadius]

	// A radial orbit meets the centre where root changes its sign, as it does in each turn.
	passes := isLong || (turns == 0 && root <= 0) || (turns != 0 && root >= 0)
	if radius <= 0 || (passes && pull > 0 && across2 <= radialPart*radialPart*p2) {
		return conicCollision(x, p, at, first, dim, shift)
	}
	xByX := root*root - w2*sine*sine
	xByAcross := 4 * a * r0 * root * sine
	pByX := (root*point[atSlope] - w2*sine*point[atCosine]) / radius / (2 * a * r0)
	pByAcross := (point[atSlope]*sine + root*point[atCosine]) / radius
	for j := range dim {
		k := at[first+j]
		across := p[k+shift] - along*x[k] - residue*x[k]
		p[k+shift] = pByX*x[k] + pByAcross*across
		x[k] = xByX*x[k] + xByAcross*across
	}
	// The velocity of s is the energy plus 2b/r.
	return (a*p2-b/r0)*tau + 2*b*(anomaly+wholeTurns)
}
