// Package pauli bounds the error of a product of exponentials of Pauli sums: on any
// number of qubits by a Taylor series with a rigorous remainder, and on few by matrices.
package pauli
