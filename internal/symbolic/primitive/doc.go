// Package primitive finds the function that has a given gradient.
//
// It guesses the monomials that the answer may hold, and solves for their coefficients. For f′·f″ + x·cos(x),
// undoing one derivative in each factor suggests f′², f·f″, x²·cos(x) and x·sin(x). The derivative of the last brings
// in sin(x), which suggests cos(x). Elimination then leaves f′²/2 + x·sin(x) + cos(x). What it finds is exact,
// and where it finds nothing, a primitive may still exist.
package primitive
