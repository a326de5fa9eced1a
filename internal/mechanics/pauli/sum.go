package pauli

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Sum is a real combination of strings, in double-double. No string is ever dropped from it, so
// its rounding lies on its own strings, and the sum of the sizes of that rounding is at most slack.
type Sum struct {
	Strings []String
	Values  []dd.Number
	slack   float64
	places  map[String]int32
}

const (
	// roundingShare is more than what a million operations in double-double lose of the sizes that go into them.
	roundingShare = 0x1p-80
	// outward covers the rounding of a sum of up to 10⁷ positive float64, and of a few operations on it.
	outward = 1 + 4e-9
)

func (s *Sum) add(p String, value dd.Number) {
	if s.places == nil {
		s.places = map[String]int32{}
	}
	if at, ok := s.places[p]; ok {
		s.Values[at] = s.Values[at].Add(value)
		s.slack += roundingShare * math.Abs(s.Values[at].Hi)
		return
	}
	s.places[p] = int32(len(s.Strings))
	s.Strings, s.Values = append(s.Strings, p), append(s.Values, value)
}

func (s *Sum) addScaled(factor dd.Number, other *Sum) {
	for i, p := range other.Strings {
		s.add(p, factor.Mul(other.Values[i]))
	}
	s.slack += math.Abs(factor.Hi) * (other.slack + roundingShare*other.Size())
}

// Size is at least the sum of the absolute coefficients, and so at least the spectral norm.
func (s *Sum) Size() float64 {
	total := s.slack
	for _, value := range s.Values {
		total += math.Abs(value.Hi)
	}
	return total * outward
}

// Commutes reports whether all strings of the sum commute.
func (s *Sum) Commutes() bool {
	for i, p := range s.Strings {
		if slices.ContainsFunc(s.Strings[:i], p.Anticommutes) {
			return false
		}
	}
	return true
}
