package pauli

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

// clash counts, letter by letter, whether two strings differ on an odd number of common sites.
func clash(p, q String) (isOdd bool) {
	for site, axis := range p.Letters {
		for otherSite, otherAxis := range q.Letters {
			if site == otherSite && axis != otherAxis {
				isOdd = !isOdd
			}
		}
	}
	return isOdd
}

// drawSum draws strings of neighbouring matrices, with whole coefficients so that every sum is exact.
func drawSum(t *rapid.T, first, sites int) *Sum {
	sum := new(Sum)
	for site := first; site < first+sites; site++ {
		sum.add(single(site, rapid.IntRange(1, 3).Draw(t, "axis")), dd.Of(1))
		sum.add(drawString(t, site, site+3), dd.Of(float64(rapid.IntRange(-3, 3).Draw(t, "value"))))
	}
	return sum
}

// A string that the search missed would make a bound too small, and a count falsely proved.
func TestBracketsAreThoseOfAllPairs(t *testing.T) {
	met := map[bool]int{}
	testkit.Property(t, 40, func(t *rapid.T) {
		first, sites := testkit.Pick(t, 0, 40, 60, 1000), testkit.Pick(t, 8, 45)
		term, other := drawSum(t, first, sites), drawSum(t, first, sites)
		search := newAdjoint(term)
		met[search.bySite != nil]++

		want, wantSize := map[String]float64{}, 0.0
		for i, q := range other.Strings {
			var partners []int32
			for k, p := range term.Strings {
				if !clash(p, q) {
					continue
				}
				partners = append(partners, int32(k))
				product, power := p.times(q)
				value := 2 * term.Values[k].Hi * other.Values[i].Hi
				want[product] += value * float64(2-power) // −i·iᵖ is 1 or −1
				wantSize += math.Abs(value)
			}
			testkit.Equal(t, "partners", partners, slices.Sorted(slices.Values(search.partners(q))))
		}

		meter := &Meter{ctx: t.Context(), limit: Usual}
		image, got := search.apply(dd.Of(1), other, meter), map[String]float64{}
		for i, p := range image.Strings {
			got[p] = image.Values[i].Hi
		}
		testkit.Equal(t, "bracket", want, got, cmp.AllowUnexported(String{}))
		size := search.size(other, meter)
		testkit.Equal(t, "size", wantSize, size, cmpopts.EquateApprox(1e-8, 1e-15))
		testkit.Equal(t, "the size is rounded up", true, size >= wantSize)
	})
	testkit.Equal(t, "both searches were used", true, met[true] > 5 && met[false] > 5)
}
