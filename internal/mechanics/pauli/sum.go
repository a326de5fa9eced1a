package pauli

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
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
	s.places[p], s.Strings, s.Values = int32(len(s.Strings)), append(s.Strings, p), append(s.Values, value)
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

// adjoint takes brackets with one sum. It is for one goroutine.
type adjoint struct {
	*Sum
	// bySite lists the strings on each site, where it pays to look only at those near another string.
	bySite map[int][]int32
	found  []int32
}

func newAdjoint(s *Sum) *adjoint {
	const worthwhile = 40 // strings, and sites
	a := &adjoint{Sum: s, bySite: map[int][]int32{}}
	for i, p := range s.Strings {
		for site := range p.Letters {
			a.bySite[site] = append(a.bySite[site], int32(i))
		}
	}
	if len(s.Strings) < worthwhile/4 || len(a.bySite) < worthwhile {
		a.bySite = nil
	}
	return a
}

// partners returns the strings that anticommute with p, in a slice that is reused.
func (a *adjoint) partners(p String) []int32 {
	a.found = a.found[:0]
	if a.bySite == nil {
		for i := range a.Strings {
			if q := &a.Strings[i]; bits.OnesCount64(p.x&q.z^p.z&q.x)%2 == 1 && (p.far == "" || q.far == "") || p.far != "" && q.far != "" && p.Anticommutes(*q) {
				a.found = append(a.found, int32(i))
			}
		}
		return a.found
	}
	for site := range p.Letters {
		for _, i := range a.bySite[site] {
			if p.Anticommutes(a.Strings[i]) && !slices.Contains(a.found, i) {
				a.found = append(a.found, i)
			}
		}
	}
	return a.found
}

// cost is that of partners, in the units of a Meter.
func (a *adjoint) cost() float64 {
	if a.bySite != nil {
		return 60
	}
	return 2 + float64(len(a.Strings))
}

// size is at least that of −i[a, of]. It leaves out what cancels, and so needs no memory.
func (a *adjoint) size(of *Sum, meter *Meter) float64 {
	meter.spend(a.cost() * float64(len(of.Strings)))
	total, most := 0.0, 0.0
	for i, p := range of.Strings {
		gain := 0.0
		for _, at := range a.partners(p) {
			gain += 2 * math.Abs(a.Values[at].Hi)
		}
		total, most = total+gain*math.Abs(of.Values[i].Hi), max(most, gain)
	}
	return (total + most*of.slack + 2*a.slack*of.Size()) * outward
}

// apply returns factor·(−i)[a, of]. Two strings commute, or their bracket is −2i times their product.
func (a *adjoint) apply(factor dd.Number, of *Sum, meter *Meter) *Sum {
	const productCost = 50
	meter.spend(a.cost() * float64(len(of.Strings)))
	image, twice := new(Sum), factor.Add(factor)
	total, most := 0.0, 0.0
	for i, p := range of.Strings {
		partners, gain := a.partners(p), 0.0
		if len(partners) == 0 {
			continue
		}
		meter.spend(productCost * float64(len(partners)))
		scaled := twice.Mul(of.Values[i])
		for _, at := range partners {
			product, power := a.Strings[at].times(p)
			value := scaled.Mul(a.Values[at])
			if power == 3 {
				value = value.Neg()
			}
			if len(a.Strings) == 1 { // its products are distinct
				image.Strings, image.Values = append(image.Strings, product), append(image.Values, value)
			} else {
				image.add(product, value)
			}
			total, gain = total+math.Abs(value.Hi), gain+math.Abs(a.Values[at].Hi)
		}
		most = max(most, gain)
	}
	image.slack += (math.Abs(twice.Hi)*(most*of.slack+a.slack*of.Size()) + roundingShare*total) * outward
	return image
}

// ErrTooLarge is raised where a bound would take more work than it was allowed.
var ErrTooLarge = errors.New("the bound would take too many products of strings")

// Meter limits work. Its unit is one test of whether two strings commute, about two nanoseconds.
type Meter struct {
	ctx          context.Context
	spent, limit float64
	checked      float64
}

func (m *Meter) spend(units float64) {
	m.spent += units
	if m.spent > m.limit {
		fault.Raise(ErrTooLarge)
	}
	if m.spent > m.checked+1e6 {
		m.checked = m.spent
		fault.Check(m.ctx.Err())
	}
}
