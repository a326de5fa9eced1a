// Package structure holds what differs between the Lie algebras that can be split: contact
// Hamiltonians, vector fields, functions with a Poisson bracket, and Pauli operators.
//
// An element of any of them is one polynomial of the ring. A vector field f is Σ fᵢ·pᵢ, where
// pᵢ marks the direction of xᵢ; a Pauli string is a product of one symbol for each site.
package structure
