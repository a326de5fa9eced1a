// Package lie is the kernel under package bch: series in non-commuting letters,
// and their coordinates in bases of the free Lie algebra.
//
// The coefficients of words come first: from Goldberg's formula for plain and symmetric BCH,
// and from Horner's rule on dense arrays otherwise. Lazard's elimination then turns them
// into Lyndon or Hall coordinates with additions alone, one multidegree at a time.
// All of it runs modulo word-size primes. Their number is a guess that the result
// then proves enough, or else comes from a bound proven beforehand.
package lie
