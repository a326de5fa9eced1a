// Package method puts every way to take a step behind one interface.
//
// A scheme on a system, an update rule, and a Runge–Kutta tableau on a system are all a Method. Each can be derived,
// run, linearised, verified and written as code, and any two can be compared. The command line and Python call this
// package, so its defaults are theirs.
package method
