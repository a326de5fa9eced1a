package scalars

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
)

// Block holds one vector for each monomial of a Basis. A vector that is missing is zero.
type Block [][]uint64

// Of returns the vector of monomial id, or nil.
func (b Block) Of(id int) []uint64 {
	if id < len(b) {
		return b[id]
	}
	return nil
}

// Clear sets the block to zero, and keeps its storage.
func (b Block) Clear() {
	for _, v := range b {
		clear(v)
	}
}

// IsZero reports whether all vectors are.
func (b Block) IsZero() bool {
	return !slices.ContainsFunc(b, func(v []uint64) bool { return len(v) > 0 && slices.Max(v) > 0 })
}

// Budget counts the memory of all lanes of a job. With symbolic weights the number
// of vectors is not known in advance.
type Budget struct {
	Context context.Context
	Job     string
	bytes   atomic.Int64
}

// Spend records bytes, and raises an error once they exceed the limit.
func (b *Budget) Spend(bytes int) {
	const step = 1 << 20 // the limit is looked up once in so many bytes
	total := b.bytes.Add(int64(bytes))
	before := total - int64(bytes)
	if bytes > 0 && total/step != before/step {
		fault.Check(limit.Fit(b.Context, b.Job, float64(total)))
	}
}

// Lane is the arithmetic of blocks modulo one prime, for one goroutine.
type Lane struct {
	modular.Field
	budget   *Budget
	spare    map[int][][]uint64
	weights  map[*Weight]*laneWeight
	inverses []modular.Factor

	// A stage asks for its weight many times in a row.
	lastWeight *Weight
	last       *laneWeight
}

type laneWeight struct {
	value modular.Factor
	rows  [][]laneEntry
}

type laneEntry struct {
	to   int
	coef uint64
}

// NewLane returns a lane that draws on the budget.
func NewLane(f modular.Field, budget *Budget) *Lane {
	return &Lane{Field: f, budget: budget, spare: map[int][][]uint64{}, weights: map[*Weight]*laneWeight{}}
}

// Vector returns the vector of monomial id, and makes a zero one of this size if it is missing.
func (l *Lane) Vector(b *Block, id, size int) []uint64 {
	for len(*b) <= id {
		*b = append(*b, nil)
	}
	if (*b)[id] != nil {
		return (*b)[id]
	}
	if spare := l.spare[size]; len(spare) > 0 {
		(*b)[id], l.spare[size] = spare[len(spare)-1], spare[:len(spare)-1]
		clear((*b)[id])
	} else {
		const overhead = 256 // its header, its row of each weight, its term in the result
		l.budget.Spend(8*size + overhead)
		(*b)[id] = make([]uint64, size)
	}
	return (*b)[id]
}

// Release keeps the storage of a block that is no longer needed for later vectors.
func (l *Lane) Release(b *Block) {
	for _, v := range *b {
		if v != nil {
			l.spare[len(v)] = append(l.spare[len(v)], v)
		}
	}
	*b = nil
}

// Close gives the spare storage back to the budget.
func (l *Lane) Close() {
	for size, spare := range l.spare {
		l.budget.Spend(-8 * size * len(spare))
	}
	clear(l.spare)
}

// Copy sets dst to src.
func (l *Lane) Copy(dst *Block, src Block) {
	for id, v := range *dst {
		if src.Of(id) == nil {
			clear(v)
		}
	}
	for id, v := range src {
		if v != nil {
			copy(l.Vector(dst, id, len(v)), v)
		}
	}
}

// AddScaled adds c·src to dst.
func (l *Lane) AddScaled(dst *Block, src Block, c modular.Factor) {
	for id, v := range src {
		if v != nil {
			l.Field.AddScaled(l.Vector(dst, id, len(v)), v, c)
		}
	}
}

// Reciprocal returns 1/n as a factor.
func (l *Lane) Reciprocal(n int) modular.Factor {
	for len(l.inverses) < n {
		l.inverses = append(l.inverses, l.Factor(l.Inverse(uint64(len(l.inverses)+1))))
	}
	return l.inverses[n-1]
}

func (l *Lane) weight(w *Weight) *laneWeight {
	if w == l.lastWeight {
		return l.last
	}
	if l.weights[w] == nil {
		l.weights[w] = &laneWeight{value: l.Factor(l.Rat(w.Value))}
	}
	l.lastWeight, l.last = w, l.weights[w]
	return l.last
}

// Value returns c times a rational weight.
func (l *Lane) Value(w *Weight, c modular.Factor) modular.Factor {
	return modular.Factor(l.Mul(uint64(c), l.weight(w).value))
}

// AddProduct adds c·w·src to the vectors of dst, which have this size, at an offset.
func (l *Lane) AddProduct(dst *Block, size, offset int, src Block, w *Weight, c modular.Factor) {
	known := l.weight(w)
	for id, v := range src {
		if v == nil {
			continue
		}
		for len(known.rows) <= id {
			known.rows = append(known.rows, nil)
		}
		if known.rows[id] == nil {
			known.rows[id] = l.merged(w.row(id))
		}
		for _, e := range known.rows[id] {
			l.Field.AddScaled(l.Vector(dst, e.to, size)[offset:], v, modular.Factor(l.Mul(e.coef, c)))
		}
	}
}

// merged returns a row with one entry for each target, its coefficient in Montgomery's form.
func (l *Lane) merged(row []entry) (merged []laneEntry) {
	at := map[int]int{}
	for _, e := range row {
		if _, ok := at[e.to]; !ok {
			at[e.to] = len(merged)
			merged = append(merged, laneEntry{to: e.to})
		}
		merged[at[e.to]].coef = l.Add(merged[at[e.to]].coef, uint64(l.Factor(l.Rat(e.coef))))
	}
	return merged
}
