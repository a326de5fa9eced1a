// Command kernels translates the kernels of internal/mechanics/kernel into C, Python, and Go for any arithmetic.
//
//	go generate ./internal/mechanics/kernel
//
// It knows a small part of Go: constants, functions of int, bool, float64 and their slices, local arrays,
// single assignments, if, and loops over a count or while a condition holds. It refuses anything else.
// No variable may shadow another, since Python has no blocks.
package main
