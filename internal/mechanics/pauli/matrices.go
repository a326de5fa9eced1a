package pauli

import (
	"context"
	"math"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/number/dense"
)

const epsilon = 0x1p-52

// Matrices makes the blocks of a formula's matrices, each with a bound on its rounding.
type Matrices struct {
	*Reduced
	// Blocks is their number, and Size that of the rows of each.
	Blocks, Size int
	qubits       int
}

// Matrices returns nil if a block is too large, or all of them together.
func (r *Reduced) Matrices() *Matrices {
	const fewestQubits = 3 // smaller blocks are joined, since each costs a microsecond
	if r == nil || r.Moved() > limit.BlockQubits || r.Qubits() > limit.StateQubits {
		return nil
	}
	qubits := r.Some(fewestQubits).Qubits
	return &Matrices{Reduced: r, Blocks: 1 << (r.Qubits() - qubits), Size: 1 << qubits, qubits: qubits}
}

func (m *Matrices) block(number int) Space {
	return Space{Frame: m.Frame, Qubits: m.qubits, fixed: uint64(number) << m.qubits}
}

// of returns the block of a sum in the frame's basis.
func (m *Matrices) of(sum *Sum, block int) dense.Enclosure {
	matrix, space := dense.New(m.Size), m.block(block)
	for i, p := range sum.Strings {
		a := space.action(p, sum.Values[i].Hi, 0)
		for b := range uint64(m.Size) {
			matrix[b^a.flip][b] += a.entry(b)
		}
	}
	// The entries of one flip are a matrix whose norm is the largest of them.
	rounding := sum.slack + float64(len(sum.Strings)+1)*epsilon*sum.Size()
	return dense.Enclosure{Matrix: matrix, Norm: min(sum.Size(), matrix.CrudeNorm()+rounding), Error: rounding}
}

// SpectralBound is at least the spectral norm of a sum of products of the formula's strings.
func (m *Matrices) SpectralBound(ctx context.Context, s *Sum) (bound float64) {
	reduced := m.reduceSum(s)
	for block := range m.Blocks {
		bound = max(bound, m.of(reduced, block).NormBound(ctx))
	}
	return min(bound, s.Size())
}

// Exact returns a block of exp(−i·time·H). Its series are cut where they leave about so much.
func (m *Matrices) Exact(ctx context.Context, block int, time, accuracy float64) dense.Enclosure {
	return m.of(m.whole, block).Evolution(ctx, time, accuracy)
}

// Step returns a block of the product of the stages.
func (m *Matrices) Step(ctx context.Context, block int, h, accuracy float64) dense.Enclosure {
	type stage struct {
		term int
		time float64
	}
	step, made := dense.Identity(m.Size), map[stage]dense.Enclosure{}
	for _, f := range m.factors(m.block(block), m.stages, h) {
		m.rotateColumns(ctx, step.Matrix, f.rotations)
		if f.term < 0 {
			break
		}
		exponential, isMade := made[stage{f.term, f.time}]
		if !isMade {
			exponential = m.of(m.terms[f.term], block).Evolution(ctx, f.time, accuracy/float64(len(m.stages)))
			made[stage{f.term, f.time}] = exponential
		}
		step = exponential.Times(ctx, step)
	}
	// The stages are unitary, so the errors of the rotations add up wherever they were made.
	rotations := m.roundingOfRotations(h)
	step.Error = (step.Error + rotations) * (1 + step.Error + rotations) * outward
	return step
}

func (m *Matrices) rotateColumns(ctx context.Context, matrix dense.Matrix, rotations []rotation) {
	const cached = 1024 // amplitudes, which fit into the first cache beside as many spare ones
	entries := matrix.Entries()
	work.Chunks(ctx, len(entries), max(cached, m.Size), func(_, from, to int) {
		rotate(entries[from:to], make([]complex128, to-from), rotations)
	})
}

// roundingOfRotations bounds their error in the Frobenius norm: that of a column, times the root of their number.
func (m *Matrices) roundingOfRotations(h float64) (rounding float64) {
	const ofProducts, ofAngle = 5, 3
	for _, stage := range m.stages {
		if term := m.terms[stage.Term]; m.commutes[stage.Term] {
			time := math.Abs(stage.Weight.Hi * h)
			rounding += ofProducts*float64(len(term.Strings)) + (ofAngle*term.Size()+term.slack/epsilon)*time
		}
	}
	return rounding * epsilon * math.Sqrt(float64(m.Size))
}

// Effort predicts the operations that all blocks of a matrix take, and the Error of one.
type Effort struct{ Operations, Rounding float64 }

// Plus is the effort of both.
func (e Effort) Plus(other Effort) Effort {
	return Effort{e.Operations + other.Operations, e.Rounding + other.Rounding}
}

// Product is the effort of one product of unitary matrices.
func (m *Matrices) Product() Effort {
	const ofEntry, ofCall = 60, 50_000 // to pack and to allocate
	size := float64(m.Size)
	return Effort{float64(m.Blocks) * (size*size*(size+ofEntry) + ofCall), size * size * epsilon}
}

func (m *Matrices) exponential(sum *Sum, time float64) Effort {
	const ofSeries, ofEntry, ofSums = 5, 10, 60 // products, operations, and roundings
	angle, product := sum.Size()*math.Abs(time), m.Product()
	building := ofEntry * float64(len(sum.Strings)*m.Size*m.Blocks)
	rounding := 2*product.Rounding*min(angle, angle*angle) + epsilon*ofSums*math.Sqrt(float64(m.Size)) +
		epsilon*float64(len(sum.Strings))*angle
	return Effort{building + product.Operations*(ofSeries+math.Log2(max(1, angle))), rounding}
}

// ExactEffort is that of Exact.
func (m *Matrices) ExactEffort(time float64) Effort { return m.exponential(m.whole, time) }

// StepEffort is that of Step.
func (m *Matrices) StepEffort(h float64) Effort {
	effort, entries := Effort{Rounding: m.roundingOfRotations(h)}, float64(m.Size*m.Size)
	const ofAngle = 300 // a sine and a cosine, for each block
	for _, stage := range m.stages {
		if term := m.terms[stage.Term]; m.commutes[stage.Term] {
			effort.Operations += float64(len(term.Strings)*m.Blocks) * (entries + ofAngle)
		} else {
			effort = effort.Plus(m.exponential(term, stage.Weight.Hi*h)).Plus(m.Product())
		}
	}
	return effort
}
