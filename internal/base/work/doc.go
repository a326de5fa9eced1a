// Package work spreads a job over all cores and reports its progress.
package work
