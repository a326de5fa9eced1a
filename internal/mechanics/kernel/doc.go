// Package kernel holds the flows that need a loop: Kepler's, and that of a linear field.
//
// Each is written once, in a small part of Go, in precision.go, kepler.go, conic.go, exponential.go and linear.go.
// Runs in float64 call those files, and a stepper in Go holds their text. From them tools/kernels writes the C and
// the Python in the folder text, and generic.go for the other arithmetics.
package kernel

//go:generate go run ../../../tools/kernels .
