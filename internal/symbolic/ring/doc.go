// Package ring is the exact kernel under package algebra: Laurent polynomials
// with rational coefficients over interned generators that know their derivatives.
//
// Values are immutable and safe for concurrent use. Division by zero and the
// limits of package limit are reported through fault.Raise.
package ring
