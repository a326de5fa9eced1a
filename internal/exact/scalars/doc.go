// Package scalars lets the modular kernels work with weights that are not rational.
//
// A vector over the ring of weights is a Block: one vector of residues for each
// monomial in the weights' radicals and parameters. Multiplying by a weight mixes
// them by a small sparse matrix. With rational weights a block is a single vector.
package scalars
