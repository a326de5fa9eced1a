// Package verify sets predictions beside independent measurements.
//
// Run integrates a splitting in extended precision, and checks the orders, the
// multiplier and the decay law that its modified Hamiltonian predicts. Certify
// follows a rate certificate along a run. Identities proves the paper's identities.
package verify
