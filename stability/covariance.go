package stability

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Moment is one entry of the stationary covariance, which stable steps approach.
type Moment struct {
	Row, Column string
	// Value is the formula in h, and Continuous its limit for small steps: that of the continuous dynamics.
	Value, Continuous algebra.Expr
	// Diverges says that there is no such limit, and Exact that the value equals it at every step.
	Diverges, Exact bool
	// BiasOrder is the power of h in the difference of the two, or 0 if no whole one was found.
	BiasOrder int
}

func (l *Linear) needNoise() {
	if !l.HasNoise() {
		fault.Raisef("a covariance needs noise: a temperature, or the noise of a rule")
	}
}

// Moments returns the covariance as formulas, for the entries on and above the diagonal.
func (l *Linear) Moments() (moments []Moment, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	l.needNoise()
	n := len(l.coordinates)
	if n > 3 || len(l.factors) > fewFactors {
		return nil, ErrTooLong
	}
	whole, pairs := l.product(), pairsOf(n)
	m, square := whole.matrix, l.factors[0].square
	if square == nil {
		square = squareOf(m)
	}
	system := matrix.Identity(len(pairs)).Sub(square)
	determinant, adjugate := system.Determinant()
	if zero.Proved(determinant) {
		fault.Raisef("there is no stationary covariance: a mode is not damped")
	}
	var noise []ring.Poly
	for _, pair := range pairs {
		noise = append(noise, whole.noise[pair[0]][pair[1]])
	}
	// The determinant is the product of all 1 − λᵢλⱼ, and these are its usual factors.
	own, _ := m.Determinant()
	atOne, _ := matrix.Identity(n).Sub(m).Determinant()
	atMinusOne, _ := matrix.Identity(n).Add(m).Determinant()
	var likely []ring.Poly
	for _, p := range []ring.Poly{ring.Int(1).Sub(own), atOne, atMinusOne} {
		tops, _ := matrix.Cleared(p)
		likely = append(likely, tops[0])
	}
	for _, g := range ring.AllGens(determinant) {
		if matrix.IsSum(g) {
			likely = append(likely, g.Args[0])
		}
	}
	for k, numerator := range adjugate.Apply(noise) {
		parts, _ := matrix.Cleared(numerator, determinant)
		top, bottom := matrix.Reduced(parts[0], parts[1], likely...)
		moment := Moment{Row: l.coordinates[pairs[k][0]], Column: l.coordinates[pairs[k][1]]}
		moment.Value = l.publish(top.Div(bottom))
		if fault.Try(func() { l.compareWithLimit(&moment, top, bottom) }) != nil {
			moment.Diverges = true
		}
		moments = append(moments, moment)
	}
	return moments, nil
}

func (l *Linear) compareWithLimit(moment *Moment, top, bottom ring.Poly) {
	inWhole, root := withoutRootsOfStep(top, bottom)
	top, bottom = inWhole(top), inWhole(bottom)
	lowest := func(p ring.Poly) (power int, coefficient ring.Poly) {
		for order := 4; order <= 16; order *= 2 {
			powers := make([]ring.Poly, order+1)
			contact.ByStep(powers, 0, contact.Taylor(p, order))
			if power = slices.IndexFunc(powers, func(c ring.Poly) bool { return !zero.Proved(c) }); power >= 0 {
				return power, powers[power]
			}
		}
		return math.MaxInt, ring.Poly{}
	}
	var continuous ring.Poly
	below, divisor := lowest(bottom)
	above, dividend := lowest(top)
	if moment.Diverges = above < below; moment.Diverges {
		return
	}
	if above == below {
		dividend, divisor = matrix.Reduced(dividend, divisor, divisor)
		continuous = dividend.Div(divisor)
	}
	bias := top.Sub(continuous.Mul(bottom))
	moment.Continuous, moment.Exact = l.publish(continuous), zero.Proved(bias)
	if power, _ := lowest(bias); !moment.Exact && power < math.MaxInt && (power-below)%root == 0 {
		moment.BiasOrder = (power - below) / root
	}
}

// Covariance returns the stationary covariance at one step and one curvature, by rows.
func (l *Linear) Covariance(step float64) (rows [][]float64, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	l.needNoise()
	l.needNumbers("the covariance in numbers", l.polys())
	if l.low < l.high {
		fault.Raisef("the covariance in numbers needs one curvature, not a range")
	}
	if radius := l.numbers(l.deciding()).radius(step, l.high); !(radius < 1-1e-14) {
		fault.Raisef("there is no stationary covariance at this step: the radius is %.6g, which is not below 1", radius)
	}
	n := len(l.coordinates)
	covariance := stationary(substituted(l.factors, map[*ring.Gen]ring.Poly{contact.Step: ring.Exactly(step)}))
	for i, row := range covariance {
		rows = append(rows, make([]float64, n))
		for j, entry := range row {
			if zero.Size(entry) > 1e-30*math.Sqrt(zero.Size(row[i])*zero.Size(covariance[j][j])) {
				rows[i][j], _ = rounding.Value(entry)
			}
		}
	}
	return rows, nil
}

// stationary adds up the noise of all earlier steps. Small steps forget slowly, so it works in long rationals.
func stationary(factors []factor) matrix.Matrix {
	rounded := func(p ring.Poly) ring.Poly { return ring.Constant(ring.FromBig(shortened(rational(p)))) }
	n := len(factors[0].matrix)
	m, sum := matrix.Identity(n), matrix.Zero(n)
	carried := func(m, covariance matrix.Matrix) matrix.Matrix { return m.Mul(covariance).Mul(m.Transposed()) }
	for _, f := range factors {
		f = f.mapped(rounded)
		m, sum = f.matrix.Mul(m).Map(rounded), carried(f.matrix, sum).Map(rounded)
		if f.noise != nil {
			sum = sum.Add(f.noise)
		}
	}
	if square := factors[0].square; square != nil {
		m, carried = square.Map(rounded), carriedBySquare
	}
	for range 64 { // each round doubles the steps taken
		sum, m = sum.Add(carried(m, sum)).Map(rounded), m.Mul(m).Map(rounded)
		if !slices.ContainsFunc(slices.Concat(m...), func(p ring.Poly) bool { return zero.Size(p) > 1e-40 }) {
			break
		}
	}
	return sum
}
