// Package algebra is the exact ring in which bchcalc computes: polynomials with
// rational coefficients in coordinates, parameters, derivatives of opaque functions,
// elementary functions, roots, and contractions of vectors. It knows no mechanics.
//
// Expressions come from text, in the grammar of docs/expressions.md, and print in
// a form that reads back. A decimal is the rational that it spells.
package algebra
