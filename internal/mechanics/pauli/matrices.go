package pauli

import (
	"context"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/number/dense"
)

// MostQubits is the largest number on which matrices are used.
const MostQubits = 10

const epsilon = 0x1p-52

// Bands is a sum as a matrix. It takes the basis state b to Σ entries[k][b] · (b xor flips[k]).
type Bands struct {
	flips   []int
	entries [][]complex128
	// Norm is at least the spectral norm, also of the matrix of absolute entries.
	Norm float64
	// size and count are those of the coefficients that went into it.
	size, count float64
}

// Add adds a multiple of a string on some qubits.
func (m *Bands) Add(qubits int, p String, value complex128) {
	at := slices.Index(m.flips, int(p.x))
	if at < 0 {
		at = len(m.flips)
		m.flips = append(m.flips, int(p.x))
		m.entries = append(m.entries, make([]complex128, 1<<qubits))
	}
	m.size, m.count = m.size+cmplx.Abs(value), m.count+1
	value *= p.front()
	for b := range m.entries[at] {
		m.entries[at][b] += value * complex(p.sign(b), 0)
	}
}

// Finish computes the Norm, and returns m.
func (m *Bands) Finish() *Bands {
	m.Norm = 0
	for _, band := range m.entries {
		m.Norm += cmplxs.Norm(band, math.Inf(1))
	}
	return m
}

// A string takes the basis state b to front·sign(b)·(b xor x).
func (s String) front() complex128  { return [4]complex128{1, 1i, -1, -1i}[bits.OnesCount64(s.x&s.z)%4] }
func (s String) sign(b int) float64 { return float64(1 - 2*(bits.OnesCount64(uint64(b)&s.z)&1)) }

func (s *Sum) bands(qubits int) *Bands {
	m := new(Bands)
	for i, p := range s.Strings {
		m.Add(qubits, p, complex(s.Values[i].Hi, 0))
	}
	return m.Finish()
}

// SpectralBound is at least the spectral norm of a sum on few qubits.
func (s *Sum) SpectralBound(ctx context.Context, qubits int) float64 {
	bands, matrix := s.bands(qubits), dense.New(1<<qubits)
	for k, flip := range bands.flips {
		for b, entry := range bands.entries[k] {
			matrix[b][b^flip] = entry
		}
	}
	return min(s.Size(), matrix.NormBound(ctx)+s.slack+(bands.count+1)*epsilon*s.Size())
}

// taylorTerms leave less than negligible of a span whose norm is at most 1.
const taylorTerms, negligible = 21, 1e-19

func (m *Bands) spans(time complex128) float64 { return math.Ceil(m.Norm * cmplx.Abs(time)) }

// Evolve applies exp(−i·time·m) to a state in place, by Taylor's series over short spans.
func (m *Bands) Evolve(ctx context.Context, state []complex128, time complex128) {
	const mostSpans = 1e5
	spans := m.spans(time)
	if !(spans < mostSpans) {
		fault.Raisef("the step is too long for these operators")
	}
	term, next := make([]complex128, len(state)), make([]complex128, len(state))
	for range int(spans) {
		fault.Check(ctx.Err())
		copy(term, state)
		for n, size := 1.0, 1.0; size > negligible; n++ {
			clear(next)
			for k, flip := range m.flips {
				for b, entry := range m.entries[k] {
					next[b^flip] += entry * term[b]
				}
			}
			cmplxs.ScaleTo(term, -1i*time/complex(spans*n, 0), next)
			cmplxs.Add(state, term)
			size *= m.Norm * cmplx.Abs(time) / (spans * n)
		}
	}
}

// rounding bounds the error of Evolve on a unit vector.
func (m *Bands) rounding(time float64) float64 {
	ofEntries := (m.count + 4) * m.size * math.Abs(time)
	ofProducts, ofSums := 3*float64(len(m.flips)+6), 2.0*taylorTerms // in each span
	return epsilon * (ofEntries + m.spans(complex(time, 0))*(ofProducts+ofSums))
}

// rotate applies exp(−i·angle·s) = cos − i·sin·s, which mixes the basis states in pairs.
func (s String) rotate(state []complex128, sin, cos float64) {
	factor, flip := -1i*s.front()*complex(sin, 0), int(s.x)
	for b, own := range state {
		if partner := b ^ flip; partner >= b {
			other, toPartner, toOwn := state[partner], s.sign(b), s.sign(partner)
			from, to := factor*other, factor*own
			state[b] = complex(cos*real(own)+toOwn*real(from), cos*imag(own)+toOwn*imag(from))
			state[partner] = complex(cos*real(other)+toPartner*real(to), cos*imag(other)+toPartner*imag(to))
		}
	}
}

// Matrices runs a formula on few qubits.
type Matrices struct {
	*Formula
	whole *Bands
	terms []*Bands // nil for a term whose strings commute, which acts by rotations
}

// Matrices needs at most MostQubits.
func (f *Formula) Matrices() *Matrices {
	m := &Matrices{Formula: f, whole: f.Hamiltonian().bands(len(f.Sites)), terms: make([]*Bands, len(f.Terms))}
	for i, term := range f.Terms {
		if !term.Commutes() {
			m.terms[i] = term.bands(len(f.Sites))
		}
	}
	return m
}

// RandomState returns a unit vector in a uniformly random direction, the same in every run.
func RandomState(qubits int) []complex128 {
	random := rand.New(rand.NewPCG(1, 1))
	state := make([]complex128, 1<<qubits)
	for i := range state {
		state[i] = complex(random.NormFloat64(), random.NormFloat64())
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(state, 2), state)
	return state
}

// Map changes a state in place.
type Map func(state []complex128)

// Exact returns exp(−ihH).
func (m *Matrices) Exact(ctx context.Context, h float64) Map {
	return func(state []complex128) { m.whole.Evolve(ctx, state, complex(h, 0)) }
}

// Step returns the product of the stages.
func (m *Matrices) Step(ctx context.Context, h float64) Map {
	var factors []Map
	for _, stage := range m.Stages {
		time, term := stage.Weight.Hi*h, m.Terms[stage.Term]
		if bands := m.terms[stage.Term]; bands != nil {
			factors = append(factors, func(state []complex128) { bands.Evolve(ctx, state, complex(time, 0)) })
			continue
		}
		for i, p := range term.Strings {
			sin, cos := math.Sincos(time * term.Values[i].Hi)
			factors = append(factors, func(state []complex128) { p.rotate(state, sin, cos) })
		}
	}
	return func(state []complex128) {
		for _, factor := range factors {
			factor(state)
		}
	}
}

// Of returns the matrix of a map.
func (m *Matrices) Of(ctx context.Context, apply Map) dense.Matrix {
	matrix := dense.New(1 << len(m.Sites))
	work.Each(ctx, len(matrix), func(_, j int) {
		matrix[j][j] = 1
		apply(matrix[j])
	})
	return matrix
}

// Rounding bounds how far the computed matrix of Step minus that of Exact is from the true one, in the Frobenius
// norm, and gives the operations on entries that they take.
func (m *Matrices) Rounding(h float64) (rounding, operations float64) {
	evolve := func(bands *Bands, time float64) {
		rounding += bands.rounding(time)
		operations += bands.spans(complex(time, 0)) * taylorTerms * float64(len(bands.flips)+2)
	}
	evolve(m.whole, h)
	for _, term := range m.Terms { // the sum of the terms was rounded too
		rounding += epsilon * term.Size() * math.Abs(h)
	}
	for _, stage := range m.Stages {
		time, term := stage.Weight.Hi*h, m.Terms[stage.Term]
		if m.terms[stage.Term] != nil {
			evolve(m.terms[stage.Term], time)
		} else {
			rounding += epsilon * (5*float64(len(term.Strings)) + 3*term.Size()*math.Abs(time))
			operations += 2 * float64(len(term.Strings))
		}
	}
	size := math.Ldexp(1, len(m.Sites))
	return (rounding + 2*epsilon) * math.Sqrt(size), operations * size * size
}
