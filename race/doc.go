// Package race measures methods on the system that a user has, and chooses among them.
//
// A Race holds schemes, explicit tableaux and rules. Its Table compares them at equal work, and Choose finds the
// method, the nesting and the step that reach a tolerance with the least work.
//
// Work counts the evaluations of the force. One that is still valid is not counted again, and a force gradient
// counts as two more. The error is the largest in any coordinate at the end, against the true flow and
// relative to that coordinate's size on the orbit.
package race
