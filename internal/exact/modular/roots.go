package modular

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Radical is Base^(1/Index).
type Radical struct {
	Base  ring.Rat
	Index int
}

// Pow returns a^n.
func (f Field) Pow(a, n uint64) uint64 {
	result := uint64(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = f.Mul(result, f.Factor(a))
		}
		a = f.Mul(a, f.Factor(a))
	}
	return result
}

// SplittingFields is Fields with primes modulo which each radical has all its values.
// The indices must be coprime and odd: for an even one, quadratic reciprocity can rule out every prime.
func SplittingFields(count int, denominator *big.Int, radicals []Radical) (fields []Field) {
	stride := uint64(2)
	for _, r := range radicals {
		stride *= uint64(r.Index)
	}
	// A field holds the n-th roots of unity if n divides p − 1.
	for p := (1<<PrimeBits-2)/stride*stride + 1; len(fields) < count; p -= stride {
		f := Field{p, inverseWord(p)}
		isPrime := f.Pow(2, p-1) == 1 && new(big.Int).SetUint64(p).ProbablyPrime(0) // Fermat's test is the cheaper
		lacksRoots := func(r Radical) bool { return !f.splits(r) }
		if isPrime && f.Int(denominator) != 0 && !slices.ContainsFunc(radicals, lacksRoots) {
			fields = append(fields, f)
		}
	}
	return fields
}

// splits reports whether the base is an n-th power, by Euler's criterion, and whether Roots can find its root.
func (f Field) splits(r Radical) bool {
	n := uint64(r.Index)
	order := (f.P - 1) / n // of the group of n-th powers
	if ring.GCD(int64(order), int64(n)) > 1 || f.Int(r.Base.Big().Denom()) == 0 {
		return false
	}
	return f.Pow(f.Rat(r.Base), order) == 1
}

// Roots returns all values of a radical in one of its SplittingFields.
func (f Field) Roots(r Radical) (roots []uint64) {
	n := uint64(r.Index)
	// The base lies in the group of n-th powers, whose order is prime to n.
	order := (f.P - 1) / n
	exponent := new(big.Int).ModInverse(new(big.Int).SetUint64(n), new(big.Int).SetUint64(order)).Uint64()
	first := f.Pow(f.Rat(r.Base), exponent)
	for a := uint64(2); len(roots) < r.Index; a++ { // until a^order is a primitive root of unity
		unity := f.Factor(f.Pow(a, order))
		roots = []uint64{first}
		for root := f.Mul(first, unity); root != first; root = f.Mul(root, unity) {
			roots = append(roots, root)
		}
	}
	return roots
}
