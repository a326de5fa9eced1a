package zero

import (
	"fmt"
	"testing"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// longSum returns (first + sin(x) + x1 + … + x5)⁶, which has about a thousand monomials.
func longSum(first ring.Poly) ring.Poly {
	sum := first.Add(ring.Apply("sin", ring.Symbol("x").Poly()))
	for i := 1; i <= 5; i++ {
		sum = sum.Add(ring.Symbol(fmt.Sprint("x", i)).Poly().Over(7))
	}
	return sum.Pow(6)
}

// BenchmarkPoints shows what intervals save over balls.
func BenchmarkPoints(b *testing.B) {
	defer ring.Begin().End(nil)
	rational := longSum(ring.Int(1))
	radical := longSum(ring.Int(1).Add(ring.Int(2).PowRat(ring.Fraction(1, 9))))
	run := func(name string, isNotZero func() bool) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if !isNotZero() {
					b.Fatal("a positive sum is taken for zero")
				}
			}
		})
	}
	run("intervals", func() bool { return plainlyNotZero(rational) })
	run("intervals with radicals", func() bool { return plainlyNotZero(radical) })
	run("balls", func() bool { return Test(rational).Verdict == NotZero })
	run("balls with radicals", func() bool { return Test(radical).Verdict == NotZero })
}
