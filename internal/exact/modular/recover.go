package modular

import (
	"math/big"
	"math/bits"
	"slices"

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
	odd         []oddPower
	rough       *big.Int // the denominator without its small primes
}

type oddPower struct {
	prime, inverse uint64
	exp            int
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
	for p := uint64(3); p < 1000 && (len(rest) > 1 || rest[0] > 1); p += 2 {
		power := oddPower{prime: p, inverse: inverseWord(p)}
		for divides(rest, p, power.inverse) {
			rest = divideExactly(rest, p, power.inverse)
			power.exp++
		}
		if power.exp > 0 {
			r.odd = append(r.odd, power)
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

// Bits returns the length of the numerator before it is reduced. It overwrites q and the residues.
func (r *Recovery) Bits(q *Fraction, residues []uint64) int {
	r.numerator(q, residues)
	if len(q.Num) == 0 {
		return 0
	}
	return 64*(len(q.Num)-1) + bits.Len64(uint64(q.Num[len(q.Num)-1]))
}

func (r *Recovery) numerator(q *Fraction, residues []uint64) {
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
	q.Num, q.Den = shiftRight(q.Num, twos), shiftRight(append(q.Den[:0], r.denominator...), twos)
	// Factors of the denominator are taken out a word at a time.
	common, inverse := uint64(1), uint64(1)
	for _, power := range r.odd {
		for exp := 0; exp < power.exp && divides(q.Num, power.prime, power.inverse); exp++ {
			q.Num = divideExactly(q.Num, power.prime, power.inverse)
			common, inverse = common*power.prime, inverse*power.inverse
			if common >= 1<<54 {
				q.Den, common, inverse = divideExactly(q.Den, common, inverse), 1, 1
			}
		}
	}
	q.Den = divideExactly(q.Den, common, inverse)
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

// divides runs Hensel's division by odd d, which needs only multiplications and
// leaves no carry exactly when d divides n.
func divides(n []big.Word, d, inverse uint64) bool {
	var carry uint64
	for _, limb := range n {
		difference, borrow := bits.Sub64(uint64(limb), carry, 0)
		carry, _ = bits.Mul64(difference*inverse, d)
		carry += borrow
	}
	return carry == 0
}

func divideExactly(n []big.Word, d, inverse uint64) []big.Word {
	var carry uint64
	for i, limb := range n {
		difference, borrow := bits.Sub64(uint64(limb), carry, 0)
		n[i] = big.Word(difference * inverse)
		carry, _ = bits.Mul64(uint64(n[i]), d)
		carry += borrow
	}
	return trim(n)
}
