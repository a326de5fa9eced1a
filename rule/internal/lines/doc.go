// Package lines turns the text of an update rule into plain assignments, in the order in which they run.
//
// The text may be a recurrence with indices, the body of a function, or code that changes tensors in place. Each of
// these forms is rewritten token by token, so that an error in a formula still marks the user's own text.
package lines
