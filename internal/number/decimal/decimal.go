package decimal

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

// Append appends the digits of a natural number. Unlike big.Int.Append, it
// allocates nothing for the few limbs that nearly all coefficients have.
func Append(buf []byte, n []big.Word) []byte {
	var quotient [6]big.Word
	switch {
	case len(n) == 0:
		return append(buf, '0')
	case len(n) == 1:
		return AppendWord(buf, uint64(n[0]))
	case len(n) > len(quotient):
		return new(big.Int).SetBits(append([]big.Word(nil), n...)).Append(buf, 10)
	}
	var chunks [len(quotient) + 1]uint64
	count, rest := 0, quotient[:copy(quotient[:], n)]
	for ; len(rest) > 1; count++ {
		for i := len(rest) - 1; i >= 0; i-- {
			var q uint64
			q, chunks[count] = bits.Div64(chunks[count], uint64(rest[i]), group*group)
			rest[i] = big.Word(q)
		}
		if rest[len(rest)-1] == 0 {
			rest = rest[:len(rest)-1]
		}
	}
	buf = AppendWord(buf, uint64(rest[0]))
	for count--; count >= 0; count-- {
		buf = appendGroup(appendGroup(buf, chunks[count]/group), chunks[count]%group)
	}
	return buf
}

const (
	group = 1e8                // digits are made eight at a time
	zeros = 0x3030303030303030 // eight times '0'
)

// AppendWord appends the digits of n. It may write to seven spare bytes of buf after them.
func AppendWord(buf []byte, n uint64) []byte {
	if n >= group {
		return appendGroup(AppendWord(buf, n/group), n%group)
	}
	digits := spread(n)
	const lastDigit = 1 << 56 // it stays even if it is 0
	leading := bits.TrailingZeros64(digits|lastDigit) / 8
	buf = binary.LittleEndian.AppendUint64(buf, (digits|zeros)>>(8*leading))
	return buf[:len(buf)-leading]
}

func appendGroup(buf []byte, n uint64) []byte {
	return binary.LittleEndian.AppendUint64(buf, spread(n)|zeros)
}

// spread returns the eight digits of n, one in each byte, the first in the lowest.
func spread(n uint64) uint64 {
	first, last := uint32(n)/1e4, uint32(n)%1e4
	return uint64(fourDigits[first]) | uint64(fourDigits[last])<<32
}

var fourDigits = func() (table [1e4]uint32) {
	for n := 1; n < len(table); n++ {
		table[n] = table[n/10]>>8 | uint32(n%10)<<24
	}
	return table
}()
