// Package modified derives what a splitting really solves: its modified Hamiltonian
// H̃, whose flow for the time h is one step; the conformal rate ∂sH̃; the exponent σ
// of the step's multiplier; and whether ∂sH̃ = ∂sH exactly.
//
// All results are exact. "Order N" means through h^N.
package modified
