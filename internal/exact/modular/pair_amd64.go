package modular

//go:noescape
func addTo(dst, src []Pair, primes *Pair)

//go:noescape
func addListed(values []Pair, additions []Addition, primes *Pair)
