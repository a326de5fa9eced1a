// Package bch computes in the free Lie algebra: the logarithm of a product of
// exponentials in the Lyndon, Hall or right-normed basis, Zassenhaus factors, and
// the order of a splitting scheme. It knows no Hamiltonians.
package bch
