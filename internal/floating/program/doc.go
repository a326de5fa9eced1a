// Package program compiles expressions to straight-line code with shared
// subexpressions, and runs it in float64, double-double, dual or interval arithmetic.
package program
