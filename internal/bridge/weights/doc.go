// Package weights applies package rounding, which knows only numbers, to the stages of a scheme.
package weights
