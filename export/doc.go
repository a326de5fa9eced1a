// Package export writes source code that needs nothing of bchcalc: a stepper for a scheme on a
// system or for an update rule, and the weights of a scheme as arrays.
//
// Comments in that code are printed from what was read, and never copied from the input.
package export
