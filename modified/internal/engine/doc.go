// Package engine expands products of exponentials of first-order differential
// operators on the ring, exactly and fast. It knows no mechanics.
//
// The monomials that each power of h can hold are found first, and each operator
// becomes a sparse integer matrix from one power to the next (graph.go). Where the
// system is graded, their numbers are counted out (ranked.go), and else they come from a hash table. The
// recurrence then runs on flat vectors modulo word-size primes, one goroutine for
// each (recurrence.go). The same recurrence on norms proves how many primes are
// enough (bound.go), and the rationals are recovered over a known common
// denominator (recover.go). Weights in a large number field run as plain residues,
// once for each choice of their radicals (embedding.go). A graded series with rational weights is
// printed from its residues (listing.go).
package engine
