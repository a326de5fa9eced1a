// Package pattern compiles regular expressions at their first use,
// since compiling them all would double the program's start.
package pattern
