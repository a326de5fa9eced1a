package pauli

import (
	"hash/maphash"
	"math"
	"math/bits"
	"slices"

	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Sum is a real combination of strings, in double-double. No string is ever dropped from it, so
// its rounding lies on its own strings, and the sum of the sizes of that rounding is at most slack.
type Sum struct {
	Strings []String
	Values  []dd.Number
	slack   float64
	// slots is a hash table of the places of the strings, counted from 1. Most of a bound's time goes into
	// looking strings up, and this is three times as fast as a map.
	slots []int32
}

const (
	// roundingShare is more than what a million operations in double-double lose of the sizes that go into them.
	roundingShare = 0x1p-80
	// outward covers the rounding of a sum of up to 10⁷ positive float64, and of a few operations on it.
	outward = 1 + 4e-9
)

var seed = maphash.MakeSeed()

// slotOf returns the slot that holds a string, or the empty one where it belongs.
func (s *Sum) slotOf(p String) *int32 {
	const odd, otherOdd = 0x9e3779b97f4a7c15, 0xc2b2ae3d27d4eb4f
	hash := p.x*odd + bits.RotateLeft64(p.z*otherOdd, 32)
	if p.far != "" {
		hash += maphash.String(seed, p.far)
	}
	at := int((hash ^ hash>>29) * odd >> 33)
	for mask := len(s.slots) - 1; ; at++ {
		if slot := &s.slots[at&mask]; *slot == 0 || s.Strings[*slot-1] == p {
			return slot
		}
	}
}

func (s *Sum) add(p String, value dd.Number) {
	if 2*len(s.Strings) >= len(s.slots) {
		s.slots = make([]int32, 4<<bits.Len(uint(len(s.Strings))))
		for i, known := range s.Strings {
			*s.slotOf(known) = int32(i + 1)
		}
	}
	slot := s.slotOf(p)
	if at := *slot - 1; at >= 0 {
		s.Values[at] = s.Values[at].Add(value)
		s.slack += roundingShare * math.Abs(s.Values[at].Hi)
		return
	}
	s.Strings, s.Values = append(s.Strings, p), append(s.Values, value)
	*slot = int32(len(s.Strings))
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
