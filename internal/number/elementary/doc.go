// Package elementary is the one table of elementary functions. The grammar, the ring, the
// zero test, every arithmetic and every export take what they know of a function from its
// entry, and a test checks the parts of each entry against each other.
package elementary
