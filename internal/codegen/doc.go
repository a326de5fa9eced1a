// Package codegen writes expressions as functions in Go, C and Python, and chooses
// identifiers that no target language can take for anything but a name.
package codegen
