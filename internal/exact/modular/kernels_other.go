//go:build !amd64

package modular

func addTo(dst, src []Pair, primes *Pair) { addToPortable(dst, src, primes) }

func addListed(values []Pair, additions []Addition, primes *Pair) {
	addListedPortable(values, additions, primes)
}

func addSparse(dst, src []uint64, entries []Entry, values []Factor, f Field) {
	addSparsePortable(dst, src, entries, values, f)
}
