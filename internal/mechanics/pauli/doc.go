// Package pauli measures the error of a product of exponentials of Pauli sums. On any number of qubits it bounds it by
// a Taylor series with a rigorous remainder. On the blocks that the symmetries leave, it runs the product on states,
// and makes its matrices.
package pauli
