package modular

import "golang.org/x/sys/cpu"

func addTo(dst, src []Pair, primes *Pair) {
	if cpu.X86.HasAVX2 {
		addToAVX2(dst, src, primes)
	} else {
		addToPortable(dst, src, primes)
	}
}

func addListed(values []Pair, additions []Addition, primes *Pair) {
	if cpu.X86.HasAVX2 {
		addListedAVX2(values, additions, primes)
	} else {
		addListedPortable(values, additions, primes)
	}
}

//go:noescape
func addToAVX2(dst, src []Pair, primes *Pair)

//go:noescape
func addListedAVX2(values []Pair, additions []Addition, primes *Pair)

//go:noescape
func addSparse(dst, src []uint64, entries []Entry, values []Factor, f Field)
