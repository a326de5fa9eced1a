package improve

import (
	"maps"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// sparse is a vector that lists only the entries that are not zero.
type sparse[K comparable] map[K]ring.Rat

type vector = sparse[string]

func (v sparse[K]) addScaled(factor ring.Rat, other sparse[K]) {
	for key, entry := range other {
		if sum := v[key].Add(factor.Mul(entry)); sum.Sign() != 0 {
			v[key] = sum
		} else {
			delete(v, key)
		}
	}
}

// span writes vectors in terms of columns, and uses a later column only where the earlier ones do not suffice.
// Unlike ring.Span it remembers how each row was made.
type span struct {
	rows    []row
	columns int
}

// row is a combination of the columns. It is 0 at the pivots of all earlier rows.
type row struct {
	pivot   string
	entries vector
	made    sparse[int]
}

// reduce returns the combination of the columns that comes off v, and what is left.
func (s *span) reduce(v vector) (combination sparse[int], left vector) {
	combination, left = sparse[int]{}, maps.Clone(v)
	for _, r := range s.rows {
		if entry, ok := left[r.pivot]; ok {
			factor := entry.Mul(r.entries[r.pivot].Inv())
			left.addScaled(factor.Neg(), r.entries)
			combination.addScaled(factor, r.made)
		}
	}
	return combination, left
}

func (s *span) add(column vector) {
	combination, left := s.reduce(column)
	r := row{entries: left, made: sparse[int]{s.columns: ring.Integer(1)}}
	r.made.addScaled(ring.Integer(-1), combination)
	for key := range left {
		r.pivot = max(r.pivot, key)
	}
	if len(left) > 0 {
		s.rows = append(s.rows, r)
	}
	s.columns++
}
