//go:build !amd64 || purego

package pauli

func mix(out, base, in []complex128, keep float64, a action) { plainMix(out, base, in, keep, a) }
