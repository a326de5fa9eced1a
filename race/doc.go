// Package race measures schemes on the system that a user has, and chooses among them.
//
// Run compares schemes at equal work. Choose finds the scheme, the nesting and the step that
// reach a tolerance with the least work. Every error is measured against the true flow.
package race
