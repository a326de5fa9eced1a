package ring

import (
	"math/big"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/bchcalc/bchcalc/internal/base/limit"
)

var bigOne = big.NewRat(1, 1)

// ReducedWords returns ±num/den for coprime limbs, which it copies.
func ReducedWords(negative bool, num, den []big.Word) Rat {
	return new(Arena).ReducedWords(negative, num, den)
}

// ReducedWords is the function of that name, with the copy in the arena.
func (a *Arena) ReducedWords(negative bool, num, den []big.Word) (r Rat) {
	switch {
	case len(num) == 0:
		return Rat{}
	case len(num) == 1 && len(den) == 1 && (num[0]|den[0])>>63 == 0:
		r = Reduced(int64(num[0]), int64(den[0]))
	default:
		if needed := len(num) + len(den); cap(a.limbs)-len(a.limbs) < needed {
			a.limbs = make([]big.Word, 0, max(needed, min(largestBlock/8, 2*cap(a.limbs))))
		}
		start := len(a.limbs)
		a.limbs = append(append(a.limbs, num...), den...)
		r = Rat{int64(len(num)), int64(len(den) - 1), &a.limbs[start]}
	}
	if negative {
		return r.Neg()
	}
	return r
}

func (r Rat) allLimbs() []big.Word { return unsafe.Slice(r.limbs, abs(r.num)+r.denLess1+1) }

// Words returns the limbs of |r|, which the caller must not change. Those of a small r go into the storage given.
func (r Rat) Words(storage *[2]big.Word) (num, den []big.Word) {
	if r.limbs == nil {
		*storage = [2]big.Word{big.Word(abs(r.num)), big.Word(r.denLess1 + 1)}
		return storage[:1:1], storage[1:]
	}
	limbs, count := r.allLimbs(), abs(r.num)
	return limbs[:count:count], limbs[count:]
}

func bitLen(n []big.Word) int { return 64*(len(n)-1) + bits.Len64(uint64(n[len(n)-1])) }

func withoutLeadingZero(n []big.Word) []big.Word {
	if n[len(n)-1] == 0 {
		return n[:len(n)-1]
	}
	return n
}

// timesWord returns r·n for a big r and n > 0, cancelling only what n shares with the denominator.
func (r Rat) timesWord(n uint64) Rat {
	var numStack, denStack [6]big.Word
	num, den := r.Words(nil)
	num, den = append(numStack[:0], num...), append(denStack[:0], den...)
	// gcd(n, den) = gcd(n, den mod n). Divide the denominator by that, and multiply the numerator by the rest of n.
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
	num = withoutLeadingZero(append(num, big.Word(carry)))
	if bitLen(num) > limit.NumberBits {
		raiseNumberLimit()
	}
	return ReducedWords(r.Sign() < 0, num, withoutLeadingZero(den))
}
