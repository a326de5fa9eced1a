package modular

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/bchcalc/bchcalc/internal/number/decimal"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Recovery turns the residues of a numerator into a fraction in lowest terms.
//
// The numerator comes from Garner's mixed-radix form. The common denominator is
// made of small primes, so trial division reduces the fraction several times faster
// than a GCD would; a GCD is left for whatever else the denominator holds.
type Recovery struct {
	fields      []Field
	inverses    [][]Factor // inverses[i][j] = 1/P_j modulo P_i
	modulus     []big.Word
	half        []big.Word
	denominator []big.Word
	twos        int
	odd         []smoothWord
	rough       *big.Int // the denominator without its small primes
}

// smoothWord is a factor of the denominator that fits a word, and is made of small odd primes.
type smoothWord struct {
	value  uint64
	powers []primePower // each that divides it
}

// primePower divides n exactly when n·inverse, modulo 2^64, is at most largest.
type primePower struct{ prime, inverse, largest uint64 }

// include multiplies the smooth part of the denominator by a prime, the largest so far.
func (r *Recovery) include(prime uint64) {
	if len(r.odd) == 0 || r.odd[len(r.odd)-1].value > math.MaxUint64/prime {
		r.odd = append(r.odd, smoothWord{value: 1})
	}
	w, power := &r.odd[len(r.odd)-1], prime
	for rest := w.value; rest%prime == 0; rest /= prime {
		power *= prime
	}
	w.value *= prime
	w.powers = append(w.powers, primePower{prime, inverseWord(power), math.MaxUint64 / power})
}

// common returns the greatest common divisor with n. No branch depends on n: they would be mispredicted.
func (w *smoothWord) common(n []big.Word) uint64 {
	rest, divisor := remainder(n, w.value), uint64(1)
	for _, power := range w.powers {
		_, fails := bits.Sub64(power.largest, rest*power.inverse, 0)
		divisor *= power.prime&(fails-1) | 1
	}
	return divisor
}

// NewRecovery prepares for numerators below half the product of the primes in size.
func NewRecovery(fields []Field, denominator *big.Int) *Recovery {
	r := &Recovery{fields: fields, denominator: denominator.Bits(), twos: int(denominator.TrailingZeroBits())}
	modulus := big.NewInt(1)
	for i, f := range fields {
		modulus.Mul(modulus, new(big.Int).SetUint64(f.P))
		r.inverses = append(r.inverses, make([]Factor, i))
		for j, earlier := range fields[:i] {
			r.inverses[i][j] = f.Factor(f.Inverse(earlier.P % f.P))
		}
	}
	r.modulus, r.half = modulus.Bits(), new(big.Int).Rsh(modulus, 1).Bits()

	rest := new(big.Int).Rsh(denominator, uint(r.twos)).Bits()
	const smallPrimes = 1000
	for p := uint64(3); p < smallPrimes && (len(rest) > 1 || rest[0] > 1); p += 2 {
		for remainder(rest, p) == 0 {
			rest = divide(rest, p)
			r.include(p)
		}
	}
	if len(rest) > 1 || rest[0] > 1 {
		r.rough = new(big.Int).SetBits(rest)
	}
	return r
}

// Fraction is a rational in lowest terms, in limbs that the next use overwrites. Zero has no Num.
type Fraction struct {
	Negative bool
	Num, Den []big.Word
}

// Recover sets q from one residue for each prime, which it overwrites.
func (r *Recovery) Recover(q *Fraction, residues []uint64) {
	r.numerator(q, residues)
	r.reduce(q)
}

// RecoverTimes is Recover for the fraction times a whole number above 0.
func (r *Recovery) RecoverTimes(q *Fraction, residues []uint64, factor uint64) {
	r.numerator(q, residues)
	if factor != 1 {
		q.Num = mulAdd(q.Num, factor, 0)
	}
	r.reduce(q)
}

// Bits returns the length of the numerator before it is reduced. It overwrites q and the residues.
func (r *Recovery) Bits(q *Fraction, residues []uint64) int {
	r.numerator(q, residues)
	if len(q.Num) == 0 {
		return 0
	}
	return 64*(len(q.Num)-1) + bits.Len64(uint64(q.Num[len(q.Num)-1]))
}

// ofTwo is numerator for two primes, as the largest tables have, with all in registers.
func (r *Recovery) ofTwo(q *Fraction, residues []uint64) {
	first, second := r.fields[0], r.fields[1]
	digit := second.Mul(residues[1]+2*second.P-residues[0], r.inverses[1][0])
	hi, lo := bits.Mul64(digit, first.P)
	lo, carry := bits.Add64(lo, residues[0], 0)
	hi += carry
	sizeLo, borrow := bits.Sub64(uint64(r.modulus[0]), lo, 0)
	sizeHi, _ := bits.Sub64(uint64(r.modulus[1]), hi, borrow)
	_, borrow = bits.Sub64(sizeLo, lo, 0)
	_, borrow = bits.Sub64(sizeHi, hi, borrow)
	q.Negative = borrow == 1
	isNegative := -borrow // a mask, as signs cannot be predicted
	lo, hi = lo^(lo^sizeLo)&isNegative, hi^(hi^sizeHi)&isNegative
	q.Num = trim(append(q.Num[:0], big.Word(lo), big.Word(hi)))
}

// numerator finds the digits of d₀ + P₀·(d₁ + P₁·(d₂ + …)), and takes the upper half of that range as negative.
func (r *Recovery) numerator(q *Fraction, residues []uint64) {
	if len(residues) == 2 {
		r.ofTwo(q, residues)
		return
	}
	for i := 1; i < len(residues); i++ {
		f, digit := r.fields[i], residues[i]
		for j, inverse := range r.inverses[i] {
			digit = f.Mul(digit+2*f.P-residues[j], inverse)
		}
		residues[i] = digit
	}
	q.Num = q.Num[:0]
	for i := len(residues) - 1; i >= 0; i-- {
		q.Num = mulAdd(q.Num, r.fields[i].P, residues[i])
	}
	q.Negative = greater(q.Num, r.half)
	if q.Negative {
		q.Num = subtractFrom(r.modulus, q.Num)
	}
}

func (r *Recovery) reduce(q *Fraction) {
	if len(q.Num) == 0 {
		q.Den = append(q.Den[:0], 1)
		return
	}
	twos := min(r.twos, trailingZeros(q.Num))
	q.Num = shiftRight(q.Num, twos)
	q.Den = shiftRight(append(q.Den[:0], r.denominator...), twos)
	for i := range r.odd {
		if common := r.odd[i].common(q.Num); common > 1 {
			q.Num, q.Den = divide(q.Num, common), divide(q.Den, common)
		}
	}
	if r.rough != nil {
		num, den := new(big.Int).SetBits(q.Num), new(big.Int).SetBits(q.Den)
		g := new(big.Int).GCD(nil, nil, num, r.rough)
		q.Num, q.Den = num.Quo(num, g).Bits(), den.Quo(den, g).Bits()
	}
}

// Rat returns a copy of q.
func (q *Fraction) Rat() ring.Rat { return ring.ReducedWords(q.Negative, q.Num, q.Den) }

// AppendTo appends q as num/den, with the denominator even when it is 1.
func (q *Fraction) AppendTo(buf []byte) []byte {
	if q.Negative {
		buf = append(buf, '-')
	}
	return decimal.Append(append(decimal.Append(buf, q.Num), '/'), q.Den)
}
