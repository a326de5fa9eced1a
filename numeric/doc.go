// Package numeric runs splittings. It never sees how a modified Hamiltonian is
// derived, which makes it an independent check of the derivation.
//
// New compiles a system: each term gets its closed-form flow if it has one, and is
// otherwise integrated to round-off. Compose takes flows made from plain Go
// functions, at a cost that is linear in the dimension. A step allocates nothing.
package numeric
