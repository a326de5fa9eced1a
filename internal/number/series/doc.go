// Package series holds power series in one variable with long floating coefficients,
// and finds the positive roots of polynomials.
package series
