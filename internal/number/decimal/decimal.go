package decimal

import (
	"math/big"
	"math/bits"
	"strconv"
)

// Append appends the digits of a natural number. Unlike big.Int.Append, it
// allocates nothing for the few limbs that nearly all coefficients have.
func Append(buf []byte, n []big.Word) []byte {
	const chunk, chunkDigits = 1e18, 18
	var quotient [6]big.Word
	switch {
	case len(n) == 0:
		return append(buf, '0')
	case len(n) == 1:
		return strconv.AppendUint(buf, uint64(n[0]), 10)
	case len(n) > len(quotient):
		return new(big.Int).SetBits(append([]big.Word(nil), n...)).Append(buf, 10)
	}
	var chunks [len(quotient) + 1]uint64
	count, rest := 0, quotient[:copy(quotient[:], n)]
	for ; len(rest) > 1; count++ {
		for i := len(rest) - 1; i >= 0; i-- {
			var q uint64
			q, chunks[count] = bits.Div64(chunks[count], uint64(rest[i]), chunk)
			rest[i] = big.Word(q)
		}
		if rest[len(rest)-1] == 0 {
			rest = rest[:len(rest)-1]
		}
	}
	buf = strconv.AppendUint(buf, uint64(rest[0]), 10)
	for count--; count >= 0; count-- {
		// A leading 1 pads the chunk with zeros; the digit before it is then put back.
		at, before := len(buf)-1, buf[len(buf)-1]
		buf = strconv.AppendUint(buf[:at], chunk+chunks[count], 10)[:at+1+chunkDigits]
		buf[at] = before
	}
	return buf
}
