package stability

import (
	"errors"
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// fewFactors is the number of stages up to which formulas in the matrix stay short.
const fewFactors = 9

// ErrTooLong says that a formula would be too long to be of use. The numbers are still there.
var ErrTooLong = errors.New("the formula is too long to write")

// product returns the whole step as one factor.
func (l *Linear) product() factor {
	n := len(l.coordinates)
	whole := factor{matrix: matrix.Identity(n), noise: matrix.Zero(n)}
	for _, f := range l.factors {
		whole = factor{matrix: f.matrix.Mul(whole.matrix), noise: f.matrix.Mul(whole.noise).Mul(f.matrix.Transposed())}
		if f.noise != nil {
			whole.noise = whole.noise.Add(f.noise)
		}
		if slices.ContainsFunc(slices.Concat(slices.Concat(whole.matrix, whole.noise)...), isTooLong) {
			fault.Raise(ErrTooLong)
		}
	}
	return whole
}

func isTooLong(p ring.Poly) bool {
	const mostTerms, mostTermsWithRadicals, mostBits = 3000, 200, 300_000
	if p.IsZero() {
		return false
	}
	bits := p.Len() * p.Terms()[p.Len()/2].Coef.Bits()
	hasRadicals := slices.ContainsFunc(p.Gens(), (*ring.Gen).IsAlgebraic)
	return p.Len() > mostTerms || bits > mostBits || hasRadicals && p.Len() > mostTermsWithRadicals
}

func (l *Linear) publish(p ring.Poly) algebra.Expr { return bridge.Named(l.names, p) }

// Matrix returns one step exactly, by rows, in the step h. For a range of curvatures it holds c too.
func (l *Linear) Matrix() (rows [][]algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	for i, row := range l.product().matrix {
		rows = append(rows, nil)
		for _, entry := range row {
			rows[i] = append(rows[i], l.publish(entry))
		}
	}
	return rows, nil
}

// Oscillator is the flow that the steps follow exactly, as long as they oscillate and are stable.
type Oscillator struct {
	// The distance from rest goes as exp(−Decay·t)·cos(Frequency·t + phase).
	Decay, Frequency algebra.Expr
	// Cosine is cos(Frequency·h), which is shorter to write.
	Cosine algebra.Expr
	// Hamiltonian is H̃ to all orders, in that distance.
	// It is 0 unless the coordinates are a position and its momentum.
	Hamiltonian algebra.Expr
}

func isExponential(g *ring.Gen) bool { return g.Kind == ring.KindFunction && g.Name == "exp" }

// exponentOf returns the logarithm of a product of exponentials.
func exponentOf(m ring.Mono) (sum ring.Poly) {
	for g, exp := range m.All() {
		sum = sum.Add(g.Args[0].Scale(ring.Integer(exp)))
	}
	return sum
}

// logAndRoot returns the logarithm and the square root of p, in a short form for a product of exponentials.
func logAndRoot(p ring.Poly) (logarithm, root ring.Poly) {
	exponentials, others := p.Terms()[0].Mono.Split(isExponential)
	if p.Len() > 1 || !p.Terms()[0].Coef.Is(1) || others != "" {
		return ring.Apply("log", p), p.PowRat(ring.Fraction(1, 2))
	}
	logarithm = exponentOf(exponentials)
	return logarithm, ring.Apply("exp", logarithm.Over(2))
}

// withOneExponential joins those of each term.
func withOneExponential(p ring.Poly) ring.Poly {
	var sum ring.Builder
	for m, rest := range p.Collect(isExponential) {
		sum.Add(rest.Mul(ring.Apply("exp", exponentOf(m))))
	}
	return sum.Poly()
}

// isNegativeAtSmallSteps reports whether the lowest power of h has a negative number for its coefficient.
func isNegativeAtSmallSteps(p ring.Poly) bool {
	powers := p.Collect(func(g *ring.Gen) bool { return g == contact.Step })
	byPower := func(a, b ring.Mono) int { return a.Exponent(contact.Step) - b.Exponent(contact.Step) }
	lowest := slices.MinFunc(slices.Collect(maps.Keys(powers)), byPower)
	return powers[lowest].IsNumber() && numberOf("", powers[lowest]) < 0
}

// Oscillator takes the logarithm of a matrix with one or two rows, and returns nil for a larger or a random one.
//
// With the eigenvalues r·e^(±iθ), log M = log r + θ/(r·sin θ)·(M − tr M/2).
func (l *Linear) Oscillator() (_ *Oscillator, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	if len(l.coordinates) > 2 || l.IsMeanSquare() {
		return nil, nil
	}
	if len(l.factors) > fewFactors {
		return nil, ErrTooLong
	}
	m, h, root := l.product().matrix, contact.Step.Poly(), ring.Fraction(1, 2)
	determinant := ring.Int(1)
	for _, f := range l.factors {
		own, _ := f.matrix.Determinant()
		if zero.Proved(own.Sub(ring.Int(1))) {
			continue
		}
		determinant = determinant.Mul(own)
	}
	if zero.Proved(determinant) || isNegativeAtSmallSteps(determinant) {
		return nil, nil
	}
	logarithm, radius := logAndRoot(determinant)
	rate := logarithm.Div(h).Neg()
	if len(m) == 1 {
		return &Oscillator{Decay: l.publish(rate)}, nil
	}
	if m.IsTriangular() {
		return nil, nil
	}
	half := m[0][0].Add(m[1][1]).Over(2)
	cosine := withOneExponential(half.Div(radius))
	frequency := ring.Apply("acos", cosine).Div(h)
	o := &Oscillator{Cosine: l.publish(cosine), Decay: l.publish(rate.Over(2)), Frequency: l.publish(frequency)}
	if l.isCanonical {
		x, p := ring.Dim(1).Variable("x")[0], ring.Dim(1).Variable("p")[0]
		mixed := m[0][0].Sub(m[1][1]).Mul(x).Mul(p)
		form := ring.Sum(m[0][1].Mul(p).Mul(p), m[1][0].Mul(x).Mul(x).Neg(), mixed).Over(2)
		turning := frequency.Mul(form).Div(determinant.Sub(half.Pow(2)).PowRat(root))
		o.Hamiltonian = l.publish(turning.Add(rate.Mul(contact.S.Poly().Sub(x.Mul(p).Over(2)))))
	}
	return o, nil
}

// realDecay returns the flow of the slower of one or two real eigenvalues, which has this sign. It has no frequency.
func (l *Linear) realDecay(sign int) *Oscillator {
	m := l.product().matrix
	size := m.Trace().Over(len(m)).Scale(ring.Integer(sign))
	if len(m) == 2 {
		determinant, _ := m.Determinant()
		size = size.Add(size.Pow(2).Sub(determinant).PowRat(ring.Fraction(1, 2)))
	}
	logarithm, _ := logAndRoot(size)
	return &Oscillator{Decay: l.publish(logarithm.Div(contact.Step.Poly()).Neg())}
}
