// Package optimize holds the contact optimizers of the paper, and its baselines.
//
// A contact optimizer is a splitting of K + f + D, run by package numeric. With the
// default scheme, Strang's, an iteration costs one gradient. Each deterministic
// Method is also a Method of gonum's package optimize.
package optimize
