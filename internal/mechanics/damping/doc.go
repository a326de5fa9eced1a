// Package damping defines the dampings of the optimizers, for the run and for the export alike: the built-in laws,
// the ranges of their hyperparameters, and the reading of a user's own formula.
package damping
