// Bchcalc derives what a splitting of contact Hamiltonian flows really solves, and
// checks the result by running it.
//
//	bchcalc strang --damping='beta(x)s'
//
// Run "bchcalc help" for the commands. The exit status is 0 if all is well, 1 if a
// check fails, 2 for bad input or a limit, and 130 after an interrupt.
package main
