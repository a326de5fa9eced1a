// Package flow is the kernel under package numeric: sub-flows, the stepper that
// composes them, and the reference flow, each in any arithmetic of package program.
package flow
