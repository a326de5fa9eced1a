// Package trial measures stage lists on one system: it knows the true orbit, runs
// the steps in float64, and counts their work. Choosing a scheme and fitting one share it.
package trial
