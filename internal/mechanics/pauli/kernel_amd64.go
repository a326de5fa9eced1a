//go:build !purego

package pauli

import "golang.org/x/sys/cpu"

// together is the number of amplitudes in one round of the kernel.
const together = 8

// patterns holds, for the lowest three bits of the signs, the sign of each real and imaginary part in a round.
var patterns = func() (patterns [together][2 * together]float64) {
	for signs := range patterns {
		for part := range patterns[signs] {
			patterns[signs][part] = action{signs: uint64(signs)}.sign(uint64(part / 2))
		}
	}
	return patterns
}()

// mixAVX2 takes the factors of the real and of the imaginary part, and the control with which VPERMILPD picks them.
//
//go:noescape
func mixAVX2(
	out, base, in *complex128, length int, flip, signs uint64,
	keep float64, factors *[2]float64, control *[2]uint64, pattern *[2 * together]float64,
)

func mix(out, base, in []complex128, keep float64, a action) {
	if len(out) < together || !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		plainMix(out, base, in, keep, a)
		return
	}
	const first, second = 0, 2
	factors, control := [2]float64{a.factor, a.factor}, [2]uint64{first, second}
	if a.isImaginary {
		factors[0], control = -a.factor, [2]uint64{second, first}
	}
	pattern := &patterns[a.signs%together]
	mixAVX2(&out[0], &base[0], &in[0], len(out), a.flip, a.signs, keep, &factors, &control, pattern)
}
