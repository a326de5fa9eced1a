// Package design finds the weights of a splitting scheme. It solves the order conditions,
// and spends the freedom that is left on the least leading error.
//
// The search runs in float64 on all cores. Its best result is polished to 36 places with exact
// arithmetic, and is returned only if the exact audit confirms its order.
package design
