package pauli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

func chainOf(sites int) *structure.Pauli {
	all := make([]int, sites)
	for site := range all {
		all[site] = site
	}
	return structure.NewPauli(all)
}

// The exact algebra multiplies monomials, and this one bit masks. They must be the same algebra.
func TestStringsMultiplyAsTheExactOnesDo(t *testing.T) {
	defer ring.Begin().End(nil)
	exact := chainOf(70)
	testkit.Property(t, 200, func(t *rapid.T) {
		left, right := drawString(t, 60, 68), drawString(t, 60, 68)
		monomial := func(s String) ring.Poly {
			var letters []structure.Letter
			for site, axis := range s.Letters {
				letters = append(letters, structure.Letter{Site: site, Axis: axis})
			}
			return exact.Monomial(letters)
		}
		product, power := left.times(right)
		want := monomial(product).Mul(ring.Imaginary().Pow(power))
		testkit.Equal(t, "product", true, want.Equal(exact.Product(monomial(left), monomial(right))))
	})
}

// drawString draws up to four matrices on the sites from first to last.
func drawString(t *rapid.T, first, last int) (s String) {
	for range rapid.IntRange(0, 4).Draw(t, "letters") {
		s, _ = s.times(single(rapid.IntRange(first, last).Draw(t, "site"), rapid.IntRange(1, 3).Draw(t, "axis")))
	}
	return s
}

// imageByStrings is the image of structure.Pauli.Adjoint, as it would be on this package's String.
func imageByStrings(exact *structure.Pauli, term ring.Poly) func(ring.Mono, func(ring.Mono, ring.Rat)) {
	ids := make([][4]ring.ID, len(exact.Sites))
	for site := range ids {
		for axis := 1; axis <= 3; axis++ {
			ids[site][axis] = structure.Letter{Site: site, Axis: axis}.Symbol().ID
		}
	}
	stringOf := func(m ring.Mono) (s String) {
		distant := make([]farLetter, 0, 16)
		for _, l := range exact.Letters(make([]structure.Letter, 0, 16), m) {
			if l.Site >= nearSites {
				distant = append(distant, newFarLetter(l.Site, bitsOfAxis[l.Axis]))
				continue
			}
			one := single(l.Site, l.Axis)
			s.x, s.z = s.x|one.x, s.z|one.z
		}
		slices.Sort(distant)
		far := make([]byte, 0, 64)
		for _, letter := range distant {
			far = letter.appendTo(far)
		}
		s.far = string(far)
		return s
	}
	var sum Sum
	var twice []ring.Rat
	for _, t := range term.Terms() {
		sum.Strings, twice = append(sum.Strings, stringOf(t.Mono)), append(twice, t.Coef.Add(t.Coef))
	}
	search := newAdjoint(&sum)
	return func(m ring.Mono, emit func(ring.Mono, ring.Rat)) {
		right := stringOf(m)
		for _, at := range search.partners(right) {
			left, c := sum.Strings[at], twice[at]
			if _, power := left.times(right); power == 3 {
				c = c.Neg()
			}
			factors := make([]ring.Factor, 0, 8)
			for site, axis := range left.Letters {
				old := 0
				for other, its := range right.Letters {
					if other == site {
						old = its
						break
					}
				}
				if old != 0 {
					factors = append(factors, ring.Factor{ID: ids[site][old], Exp: -1})
				}
				if old != axis {
					factors = append(factors, ring.Factor{ID: ids[site][old^axis], Exp: 1})
				}
			}
			slices.SortFunc(factors, func(a, b ring.Factor) int { return cmp.Compare(a.ID, b.ID) })
			text := make([]byte, 0, 8*ring.FactorBytes)
			for _, f := range factors {
				text = ring.AppendFactor(text, f)
			}
			emit(ring.Mono(text), c)
		}
	}
}

// BenchmarkBracket takes a fifth bracket on a Heisenberg chain: exactly on monomials, exactly by way of strings,
// and numerically. It shows what either algebra would lose on the other's form.
func BenchmarkBracket(b *testing.B) {
	defer ring.Begin().End(nil)
	for _, sites := range []int{12, 60, 200} {
		exact := chainOf(sites)
		var bonds [2]ring.Poly
		for site := range sites - 1 {
			for axis := 1; axis <= 3; axis++ {
				bond := exact.Monomial([]structure.Letter{{Site: site, Axis: axis}, {Site: site + 1, Axis: axis}})
				bonds[site%2] = bonds[site%2].Add(bond)
			}
		}
		nested := bonds[1]
		for depth := range 4 {
			nested = exact.Bracket(bonds[depth%2], nested)
		}
		exactly := func(image func(ring.Mono, func(ring.Mono, ring.Rat))) ring.Poly {
			var sum ring.Builder
			for _, t := range nested.Terms() {
				image(t.Mono, func(shift ring.Mono, c ring.Rat) { sum.AddTerm(t.Mono.Times(shift), t.Coef.Mul(c)) })
			}
			return sum.Poly()
		}
		onMonomials, byStrings := exact.Adjoint(bonds[0]).Image, imageByStrings(exact, bonds[0])
		testkit.Equal(b, "the same bracket", true, exactly(onMonomials).Equal(exactly(byStrings)))
		search, numbers := newAdjoint(sumOf(exact, bonds[0])), sumOf(exact, nested)
		meter := &Meter{ctx: b.Context(), limit: math.Inf(1)}
		run := func(name string, bracket func()) {
			b.Run(fmt.Sprint(sites, "/", name), func(b *testing.B) {
				for b.Loop() {
					bracket()
				}
			})
		}
		// The engine collects the terms in its own way, so the images are also timed alone.
		alone := func(image func(ring.Mono, func(ring.Mono, ring.Rat))) {
			for _, t := range nested.Terms() {
				image(t.Mono, func(ring.Mono, ring.Rat) {})
			}
		}
		run("image-on-monomials", func() { alone(onMonomials) })
		run("image-by-strings", func() { alone(byStrings) })
		run("exact", func() { exactly(onMonomials) })
		run("numbers", func() { search.apply(dd.Of(1), numbers, meter) })
	}
}

func sumOf(exact *structure.Pauli, p ring.Poly) *Sum {
	sum := new(Sum)
	for _, t := range p.Terms() {
		sum.add(Of(exact, t.Mono), dd.FromRat(t.Coef.Big()))
	}
	return sum
}
