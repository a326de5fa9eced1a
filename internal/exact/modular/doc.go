// Package modular computes modulo word-size primes, and recovers exact rationals
// from the residues of their numerators over a known common denominator.
package modular

import "math/bits"

// The limbs of a big.Int are taken to be 64 bits wide; elsewhere this does not compile.
const _ = uint(bits.UintSize - 64)
