package modular

import (
	"math/big"
	"math/bits"
	"slices"
)

// The helpers below work in place on limbs with no leading zero, least significant first.

func trim(n []big.Word) []big.Word {
	for len(n) > 0 && n[len(n)-1] == 0 {
		n = n[:len(n)-1]
	}
	return n
}

func mulAdd(n []big.Word, factor, carry uint64) []big.Word {
	for i, limb := range n {
		hi, lo := bits.Mul64(uint64(limb), factor)
		lo, c := bits.Add64(lo, carry, 0)
		n[i], carry = big.Word(lo), hi+c
	}
	if carry != 0 {
		n = append(n, big.Word(carry))
	}
	return n
}

func greater(a, b []big.Word) bool {
	if len(a) != len(b) {
		return len(a) > len(b)
	}
	for i := len(a) - 1; i >= 0; i-- {
		if a[i] != b[i] {
			return a[i] > b[i]
		}
	}
	return false
}

func subtractFrom(minuend, n []big.Word) []big.Word {
	for len(n) < len(minuend) {
		n = append(n, 0)
	}
	var borrow, difference uint64
	for i, limb := range minuend {
		difference, borrow = bits.Sub64(uint64(limb), uint64(n[i]), borrow)
		n[i] = big.Word(difference)
	}
	return trim(n)
}

func trailingZeros(n []big.Word) int {
	i := slices.IndexFunc(n, func(limb big.Word) bool { return limb != 0 })
	return 64*i + bits.TrailingZeros64(uint64(n[i]))
}

func shiftRight(n []big.Word, count int) []big.Word {
	if count >= 64 {
		n, count = n[:copy(n, n[count/64:])], count%64
	}
	for i := range n {
		n[i] >>= count
		if i+1 < len(n) {
			n[i] |= n[i+1] << (64 - count)
		}
	}
	return trim(n)
}

// remainder returns n modulo d.
func remainder(n []big.Word, d uint64) (rest uint64) {
	for i := len(n) - 1; i >= 0; i-- {
		_, rest = bits.Div64(rest, uint64(n[i]), d)
	}
	return rest
}

func divide(n []big.Word, d uint64) []big.Word {
	var quotient, rest uint64
	for i := len(n) - 1; i >= 0; i-- {
		quotient, rest = bits.Div64(rest, uint64(n[i]), d)
		n[i] = big.Word(quotient)
	}
	return trim(n)
}
