// Package report lays out results for people and for programs.
//
// Each command has a type of result, such as Order or Stability, with one method for each format that it has.
// formats.go is the table of formats, text.go and json.go hold the parts of a page and of a document, and
// setup.go echoes the input. What differs between the kinds of system is behind the interface in layout.go.
//
// A text report gives its answer first, and then its grounds. Scripts search it for labels, so those stay as they are.
//
// The functions raise errors, a failed write among them, through package fault.
package report
