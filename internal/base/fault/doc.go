// Package fault makes errors that a user can act on: it marks the place in the
// input, suggests the nearest known name, and carries errors out of deep recursion.
package fault
