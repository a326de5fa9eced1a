// Package render prints expressions of the ring. What it prints in the notations
// Plain, Grammar, Pretty and LaTeX, package reader reads back as the same expression.
package render
