package pauli

import "math/bits"

// action is a real or an imaginary multiple of a string, as it acts on a state:
// the amplitude b receives factor·sign(b)·state[b xor flip], where sign(b) is −1 to the number of bits in b∧signs.
type action struct {
	flip, signs uint64
	factor      float64
	isImaginary bool
}

// newAction returns that of factor·iᵖᵒʷᵉʳ·p.
func newAction(p String, factor float64, power int) action {
	// A string is i^|x∧z|·XˣZᶻ. Its Z sees the amplitude before the flip, which is one sign for each bit of x∧z.
	power = (power + 3*bits.OnesCount64(p.x&p.z)) % 4
	if power >= 2 {
		factor = -factor
	}
	return action{p.x, p.z, factor, power%2 == 1}
}

func (a action) sign(b uint64) float64 { return float64(1 - 2*(bits.OnesCount64(b&a.signs)%2)) }

// entry returns that of the matrix in the row b.
func (a action) entry(b uint64) complex128 {
	if a.isImaginary {
		return complex(0, a.factor*a.sign(b))
	}
	return complex(a.factor*a.sign(b), 0)
}

// plainMix writes keep·base + a·in. The result may overwrite base, but not in.
// Bits of an index above those of the string count further states, such as the columns of a matrix.
func plainMix(out, base, in []complex128, keep float64, a action) {
	for b, own := range base {
		factor, other := a.factor*a.sign(uint64(b)), in[uint64(b)^a.flip]
		if a.isImaginary {
			other = complex(-imag(other), real(other))
		}
		out[b] = complex(keep*real(own)+factor*real(other), keep*imag(own)+factor*imag(other))
	}
}
