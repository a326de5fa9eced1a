// Package scheme describes a composition of flows as data: which term flows for
// which fraction of the step, in which order.
//
// Stages act from left to right. A named scheme is a sequence of sweeps through
// whatever terms it is later given, so it works on any number of them.
package scheme
