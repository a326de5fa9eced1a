// Package syntax turns a formula into a tree. It reads plain text, Unicode,
// LaTeX, Python and Mathematica with one grammar, and gives no meaning to names.
package syntax
