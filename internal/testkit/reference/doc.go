// Package reference is the slow and plain route that tests compare the fast ones
// against: series in words with exact coefficients, then brackets. It shares no code
// with the modular kernels, and no command uses it.
package reference
