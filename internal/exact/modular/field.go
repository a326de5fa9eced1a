package modular

import (
	"math/big"
	"math/bits"
	"sync"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// PrimeBits is the size of each prime. Four spare bits let a sum of products
// gather in 128 bits before it is reduced.
const PrimeBits = 60

// Field is arithmetic modulo one prime. Residues lie in [0, P).
type Field struct {
	P       uint64
	inverse uint64 // 1/P modulo 2^64
}

// Factor is a residue times 2^64 (Montgomery's form), which multiplies without a division.
type Factor uint64

var primes struct {
	sync.Mutex
	found []Field
}

// prime returns the i-th prime below 2^PrimeBits, counted from the top.
func prime(i int) Field {
	primes.Lock()
	defer primes.Unlock()
	for len(primes.found) <= i {
		p := uint64(1<<PrimeBits - 1)
		if n := len(primes.found); n > 0 {
			p = primes.found[n-1].P - 2
		}
		// The test is exact below 2^64.
		for !new(big.Int).SetUint64(p).ProbablyPrime(0) {
			p -= 2
		}
		primes.found = append(primes.found, Field{p, inverseWord(p)})
	}
	return primes.found[i]
}

// inverseWord returns 1/n modulo 2^64 for odd n, by Newton's iteration.
func inverseWord(n uint64) uint64 {
	inverse := n
	for range 5 {
		inverse *= 2 - n*inverse
	}
	return inverse
}

// Count is the number of primes that determine an integer below 2^log2Bound in size.
// It allows one bit for the sign and one for the rounding in the bound and the primes.
func Count(log2Bound float64) int { return int(max(0, log2Bound)+2)/PrimeBits + 1 }

// Fields returns count primes, none of which divides the denominator.
func Fields(count int, denominator *big.Int) []Field {
	var fields []Field
	for i := 0; len(fields) < count; i++ {
		if f := prime(i); f.Int(denominator) != 0 {
			fields = append(fields, f)
		}
	}
	return fields
}

// Add returns a + b.
func (f Field) Add(a, b uint64) uint64 { return f.lift(a + b - f.P) }

// Sub returns a - b.
func (f Field) Sub(a, b uint64) uint64 { return f.lift(a - b) }

// lift maps (-P, P) to [0, P) without a branch.
func (f Field) lift(a uint64) uint64 { return a + f.P&uint64(int64(a)>>63) }

// Reduce returns (hi·2^64 + lo)/2^64, for hi < P.
func (f Field) Reduce(hi, lo uint64) uint64 {
	correction, _ := bits.Mul64(lo*f.inverse, f.P)
	return f.lift(hi - correction)
}

// Mul returns a·c.
func (f Field) Mul(a uint64, c Factor) uint64 { return f.Reduce(bits.Mul64(a, uint64(c))) }

// Factor prepares a residue for Mul.
func (f Field) Factor(a uint64) Factor { return Factor(bits.Rem64(a, 0, f.P)) }

// Inverse returns 1/a.
func (f Field) Inverse(a uint64) uint64 {
	r, nextR, t, nextT := f.P, a, int64(0), int64(1)
	for nextR != 0 {
		q := r / nextR
		r, nextR, t, nextT = nextR, r-q*nextR, nextT, t-int64(q)*nextT
	}
	return f.lift(uint64(t))
}

// Int returns the residue of n.
func (f Field) Int(n *big.Int) uint64 {
	var residue uint64
	for words, i := n.Bits(), len(n.Bits())-1; i >= 0; i-- {
		residue = bits.Rem64(residue, uint64(words[i]), f.P)
	}
	if n.Sign() < 0 {
		return f.Sub(0, residue)
	}
	return residue
}

// Rat returns the residue of r, whose denominator P must not divide.
func (f Field) Rat(r ring.Rat) uint64 {
	if num, den, small := r.Small(); small && den == 1 {
		return f.lift(uint64(num % int64(f.P)))
	} else if small {
		return f.Mul(f.lift(uint64(num%int64(f.P))), f.Factor(f.Inverse(uint64(den)%f.P)))
	}
	return f.Mul(f.Int(r.Big().Num()), f.Factor(f.Inverse(f.Int(r.Big().Denom()))))
}

// AddScaled adds c·src to dst.
func (f Field) AddScaled(dst, src []uint64, c Factor) {
	dst = dst[:len(src)]
	for i, a := range src {
		dst[i] = f.Add(dst[i], f.Mul(a, c))
	}
}

// Scale sets dst to c·src.
func (f Field) Scale(dst, src []uint64, c Factor) {
	dst = dst[:len(src)]
	for i, a := range src {
		dst[i] = f.Mul(a, c)
	}
}

// AddTo adds src to dst.
func (f Field) AddTo(dst, src []uint64) {
	dst = dst[:len(src)]
	for i, a := range src {
		dst[i] = f.Add(dst[i], a)
	}
}
