// Package trial measures methods on one system: it knows the true orbit, runs the steps
// of a scheme, a tableau or a rule in float64, and counts their work. The race and the fit share it.
package trial
