package ring

import (
	"math/big"
	"strings"
)

// Arena makes many monomials or long numbers in few allocations, which then live as long as any of them.
// The zero value is ready for use.
type Arena struct {
	block *strings.Builder
	limbs []big.Word
}

const largestBlock = 8 << 10 // in bytes

// Grow starts a block of this many bytes.
func (a *Arena) Grow(bytes int) {
	a.block = new(strings.Builder)
	a.block.Grow(bytes)
}

// Times is m.Times(n).
func (a *Arena) Times(m, n Mono) Mono {
	switch needed := len(m) + len(n); {
	case a.block == nil:
		a.Grow(needed)
	case a.block.Cap()-a.block.Len() < needed:
		a.Grow(max(needed, min(largestBlock, 2*a.block.Cap())))
	}
	start := a.block.Len()
	a.block.Write(m.AppendTimes(make([]byte, 0, 16*FactorBytes), n))
	return Mono(a.block.String()[start:])
}

// Reuse lets new numbers overwrite those that were made so far.
func (a *Arena) Reuse() { a.limbs = a.limbs[:0] }
