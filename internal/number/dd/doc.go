// Package dd is double-double arithmetic: about 31 digits from pairs of float64,
// by the error-free sums and products of Dekker and Knuth.
package dd
