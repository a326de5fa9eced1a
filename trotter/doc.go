// Package trotter counts the steps that a product formula needs to follow a Hamiltonian of
// Pauli operators for a time within a tolerance, and writes the product as a circuit.
//
// The error is the spectral norm of the difference from exp(−iTH). Steps are proved for the
// weights as they were typed, with all rounding outward; nothing else is called a bound.
//
// On one term every scheme is exact. So a scheme that sweeps over the terms, such as Strang's, takes each
// string of a lone operator for a term, unless they all commute.
package trotter
