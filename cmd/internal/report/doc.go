// Package report lays out results for people and for programs. Its functions raise
// errors, a failed write among them, through package fault.
package report
