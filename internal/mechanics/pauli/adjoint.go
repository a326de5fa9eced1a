package pauli

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// adjoint takes brackets with one sum. It is for one goroutine.
type adjoint struct {
	*Sum
	// bySite lists the strings on each site, where it pays to look only at those near another string.
	bySite map[int][]int32
	found  []int32
}

func newAdjoint(s *Sum) *adjoint {
	const fewestStrings, fewestSites = 10, 40 // below these, testing every string is faster
	a := &adjoint{Sum: s, bySite: map[int][]int32{}}
	for i, p := range s.Strings {
		for site := range p.Letters {
			a.bySite[site] = append(a.bySite[site], int32(i))
		}
	}
	if len(s.Strings) < fewestStrings || len(a.bySite) < fewestSites {
		a.bySite = nil
	}
	return a
}

// partners returns the strings that anticommute with p, in a slice that is reused.
func (a *adjoint) partners(p String) []int32 {
	a.found = a.found[:0]
	if a.bySite == nil {
		for i := range a.Strings {
			q := &a.Strings[i]
			// The masks decide unless both strings reach beyond them, and their test is inlined.
			anticommutes := p.nearDifferences(q)%2 == 1
			if p.far != "" && q.far != "" {
				anticommutes = p.Anticommutes(*q)
			}
			if anticommutes {
				a.found = append(a.found, int32(i))
			}
		}
		return a.found
	}
	// Strings that anticommute share a site. If they share several, the index gives them more than once.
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
		return lookupCost
	}
	return scanCost + float64(len(a.Strings))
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
		total += gain * math.Abs(of.Values[i].Hi)
		most = max(most, gain)
	}
	// The slack of one side lies on its own strings, so it grows by at most the largest gain.
	return (total + most*of.slack + 2*a.slack*of.Size()) * outward
}

// apply returns factor·(−i)[a, of]. Two strings commute, or their bracket is −2i times their product.
func (a *adjoint) apply(factor dd.Number, of *Sum, meter *Meter) *Sum {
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
			if power == 3 { // −i·i³ = −1
				value = value.Neg()
			}
			if len(a.Strings) == 1 { // its products are distinct
				image.Strings, image.Values = append(image.Strings, product), append(image.Values, value)
			} else {
				image.add(product, value)
			}
			total += math.Abs(value.Hi)
			gain += math.Abs(a.Values[at].Hi)
		}
		most = max(most, gain)
	}
	inherited := math.Abs(twice.Hi) * (most*of.slack + a.slack*of.Size())
	image.slack += (inherited + roundingShare*total) * outward
	return image
}
