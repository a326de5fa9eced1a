// Package update is the kernel under package rule: an update rule as a list of assignments to scalars,
// and its execution in any arithmetic. It never sees the rule's modified equation.
package update
