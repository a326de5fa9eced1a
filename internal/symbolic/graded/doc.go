// Package graded numbers the monomials of a given degree by counting them, so that a monomial's number is computed
// and never looked up. The numbers follow the order in which monomials print.
package graded
