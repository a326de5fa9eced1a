package matrix

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Form is the reason for which exp(τA) is known. B is A without its trace.
type Form int

// The forms, from the simplest.
const (
	Unknown    Form = iota
	Polynomial      // a power of A is 0
	Scaling         // A² = rA
	Rotation        // B³ = δB, where δ is not known to be positive
	Stretching      // B³ = δB, for a positive number δ
)

// Closed is exp(τA) as formulas.
type Closed struct {
	Matrix Matrix
	// Form is the least simple one among the blocks. If it is Unknown, there is no matrix.
	Form Form
	// Divisors are the rates by which the formulas divide. They lose digits where one is small, and fail where it is 0.
	Divisors []ring.Poly
}

// Exponential returns exp(τA). The function keep is applied to a rate before τ multiplies it, and may be nil.
func (m Matrix) Exponential(tau ring.Poly, keep func(ring.Poly) ring.Poly) Closed {
	if keep == nil {
		keep = func(p ring.Poly) ring.Poly { return p }
	}
	whole := Closed{Matrix: Zero(len(m))}
	for _, indices := range Components(len(m), m.nonZeroIn) {
		block := New(len(indices), len(indices), func(i, j int) ring.Poly { return m[indices[i]][indices[j]] })
		scale, numbers := block.factored()
		own := numbers.coupledExponential(tau.Mul(keep(scale)))
		if own.Form == Unknown {
			return Closed{}
		}
		whole.Form, whole.Divisors = max(whole.Form, own.Form), append(whole.Divisors, own.Divisors...)
		for i, row := range own.Matrix {
			for j, entry := range row {
				whole.Matrix[indices[i]][indices[j]] = entry
			}
		}
	}
	return whole
}

func (m Matrix) nonZeroIn(row int) (columns []int) {
	for j, entry := range m[row] {
		if !entry.IsZero() {
			columns = append(columns, j)
		}
	}
	return columns
}

// Components groups the indices below n that are linked in either direction. Groups and their members ascend.
func Components(n int, links func(i int) []int) (groups [][]int) {
	neighbours := make([][]int, n)
	for i := range n {
		for _, j := range links(i) {
			neighbours[i], neighbours[j] = append(neighbours[i], j), append(neighbours[j], i)
		}
	}
	isPlaced := make([]bool, n)
	for first := range n {
		if isPlaced[first] {
			continue
		}
		group := []int{first}
		isPlaced[first] = true
		for next := 0; next < len(group); next++ {
			for _, j := range neighbours[group[next]] {
				if !isPlaced[j] {
					group, isPlaced[j] = append(group, j), true
				}
			}
		}
		slices.Sort(group)
		groups = append(groups, group)
	}
	return groups
}

// factored takes a common formula out of the entries, if that leaves numbers. It then only stretches the time,
// so nothing is divided by it. Otherwise the scale is 1.
func (m Matrix) factored() (scale ring.Poly, rest Matrix) {
	entries := slices.Concat(m...)
	if len(m) == 1 && !entries[0].IsZero() {
		return entries[0], Identity(1)
	}
	first := slices.IndexFunc(entries, func(p ring.Poly) bool { return !p.IsNumber() })
	if first < 0 {
		return ring.Int(1), m
	}
	scale, isCommon := entries[first], true
	rest = m.Map(func(entry ring.Poly) ring.Poly {
		if entry.IsZero() {
			return entry
		}
		quotient, divides := exactQuotient(entry, scale)
		isCommon = isCommon && divides && quotient.IsNumber()
		return quotient
	})
	if !isCommon {
		return ring.Int(1), m
	}
	return scale, rest
}

// Trace is the sum of the diagonal.
func (m Matrix) Trace() (trace ring.Poly) {
	for i, row := range m {
		trace = trace.Add(row[i])
	}
	return trace
}

func (m Matrix) scaled(by ring.Poly) Matrix { return m.Map(by.Mul) }

// coupledExponential returns exp(τA) for one block. If A² = rA, then A/r is a projection, whose trace is its rank,
// and exp(τA) = 1 + (e^(τr) − 1)·A/r. Otherwise the mean of the diagonal is split off as a scalar factor.
func (m Matrix) coupledExponential(tau ring.Poly) Closed {
	n, trace := len(m), m.Trace()
	if zero.Proved(trace) {
		if sum := m.finiteSeries(tau); sum != nil {
			return Closed{Matrix: sum, Form: Polynomial}
		}
		return m.tracelessExponential(tau)
	}
	square := m.Mul(m)
	for rank := 1; rank <= n; rank++ {
		if rate := trace.Over(rank); square.Sub(m.scaled(rate)).IsZero() {
			change := ring.Apply("exp", tau.Mul(rate)).Sub(ring.Int(1))
			projection := m.Map(func(entry ring.Poly) ring.Poly { return quotient(entry, rate) })
			return Closed{Identity(n).Add(projection.scaled(change)), Scaling, []ring.Poly{rate}}
		}
	}
	mean := trace.Over(n)
	closed := m.Sub(Identity(n).scaled(mean)).coupledExponential(tau)
	if closed.Form != Unknown {
		closed.Matrix, closed.Form = closed.Matrix.scaled(ring.Apply("exp", tau.Mul(mean))), max(closed.Form, Scaling)
	}
	return closed
}

// finiteSeries returns the exponential series if it ends, and else nil.
func (m Matrix) finiteSeries(tau ring.Poly) Matrix {
	sum, power := Identity(len(m)), m
	if !zero.Proved(m.Mul(m).Trace()) { // a quick sign of an eigenvalue other than 0
		return nil
	}
	weight := ring.Int(1)
	for k := 1; k <= len(m); k++ {
		if power.IsZero() {
			return sum
		}
		weight = weight.Mul(tau).Over(k)
		sum, power = sum.Add(power.scaled(weight)), power.Mul(m)
	}
	return nil
}

// tracelessExponential is Rodrigues' formula, 1 + sin(ωτ)/ω·B + (cos(ωτ) − 1)/δ·B² with ω² = −δ,
// or its hyperbolic twin.
func (m Matrix) tracelessExponential(tau ring.Poly) Closed {
	n, square := len(m), m.Mul(m)
	cube := square.Mul(m)
	// If B³ = δB, then B²/δ is a projection, so δ is the trace of B² over some rank.
	for rank := 2; rank <= n; rank++ {
		delta := square.Trace().Over(rank)
		if zero.Proved(delta) || !cube.Sub(m.scaled(delta)).IsZero() {
			continue
		}
		form, sine, cosine, speed := Rotation, "sin", "cos", delta.Neg()
		if number, ok := zero.Approximate(delta); ok && number.Sign() > 0 {
			form, sine, cosine, speed = Stretching, "sinh", "cosh", delta
		}
		speed = speed.PowRat(ring.Fraction(1, 2))
		odd, even := ring.Apply(sine, speed.Mul(tau)), ring.Apply(cosine, speed.Mul(tau)).Sub(ring.Int(1))
		projection := square.Map(func(entry ring.Poly) ring.Poly { return quotient(entry, delta) })
		closed := Closed{Matrix: Identity(n).Add(m.scaled(odd.Div(speed))).Add(projection.scaled(even)), Form: form}
		if rank < n || !delta.IsNumber() { // otherwise B² = δ, and nothing cancels
			closed.Divisors = []ring.Poly{delta}
		}
		return closed
	}
	return Closed{}
}

// quotient divides exactly where it can.
func quotient(p, q ring.Poly) ring.Poly {
	if exact, divides := p.Quotient(q); divides {
		return exact
	}
	return p.Div(q)
}
