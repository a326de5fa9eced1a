// Package magnus finds the constant generator that a time-dependent one amounts to, over one step or one period.
//
// It is the continuous form of the BCH series, for every kind of system. The flow of A(t) is written as
// exp(Λ(t))·exp(t·F). Over one step F is 0, and Λ is Magnus's series in h. For a periodic A, Λ is periodic and F is
// Floquet's series in 1/w. Both come from one recurrence, and both are asymptotic: they need not converge.
package magnus
