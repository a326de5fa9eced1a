package graded

import "github.com/bchcalc/bchcalc/internal/symbolic/ring"

// Grading gives each generator a degree, such that all terms of a system have that of the Seed, and each bracket
// with a term adds the Step. The zero value stands for none.
type Grading struct {
	Of         func(*ring.Gen) Degree
	Seed, Step Degree
}

// OfPower returns the degree of the monomials of hⁿ.
func (g Grading) OfPower(n int) Degree { return g.Seed.Plus(g.Step, int32(n)) }
