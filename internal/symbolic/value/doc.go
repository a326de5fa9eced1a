// Package value is what a public expression holds: a polynomial in the inner names x1, x2, …,
// with the user's names for them.
package value
