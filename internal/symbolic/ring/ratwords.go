package ring

import (
	"math/big"
	"math/bits"
	"slices"
)

var bigOne = big.NewRat(1, 1)

// ReducedWords returns ±num/den for coprime limbs that do not both fit in an int64.
// It copies them into one allocation, and skips the GCD that big.Rat would repeat.
func ReducedWords(negative bool, num, den []big.Word) Rat {
	cell := new(struct {
		rat   big.Rat
		limbs [6]big.Word
	})
	limbs := append(append(cell.limbs[:0], num...), den...)
	// Denom gives a reference only into a Rat that has been set; SetBits then replaces both borrowed slices.
	cell.rat = *bigOne
	cell.rat.Num().SetBits(limbs[:len(num):len(num)])
	cell.rat.Denom().SetBits(limbs[len(num):])
	if negative {
		cell.rat.Num().Neg(cell.rat.Num())
	}
	return Rat{big: &cell.rat}
}

// timesWord returns r·n for a big r and n > 0, cancelling only what n shares with the denominator.
func (r Rat) timesWord(n uint64) Rat {
	var numStack, denStack [6]big.Word
	num, den := append(numStack[:0], r.big.Num().Bits()...), append(denStack[:0], r.big.Denom().Bits()...)
	var remainder, carry uint64
	for _, limb := range slices.Backward(den) {
		_, remainder = bits.Div64(remainder, uint64(limb), n)
	}
	common := uint64(GCD(int64(n), int64(remainder)))
	remainder = 0
	for i, limb := range slices.Backward(den) {
		var quotient uint64
		quotient, remainder = bits.Div64(remainder, uint64(limb), common)
		den[i] = big.Word(quotient)
	}
	for i, limb := range num {
		hi, lo := bits.Mul64(uint64(limb), n/common)
		lo, c := bits.Add64(lo, carry, 0)
		num[i], carry = big.Word(lo), hi+c
	}
	return FromBig(ReducedWords(r.Sign() < 0, append(num, big.Word(carry)), den).big)
}
