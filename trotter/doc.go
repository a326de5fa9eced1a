// Package trotter counts the steps that a product formula needs to follow a Hamiltonian of
// Pauli operators for a time within a tolerance, and writes the product as a circuit.
//
// The error is the spectral norm of the difference from exp(−iTH). Steps are proved for the
// weights as they were typed, with all rounding outward; nothing else is called a bound.
package trotter
