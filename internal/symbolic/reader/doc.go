// Package reader gives formulas their meaning in the ring. It applies settings,
// finds the dimension that the formulas imply, and refuses or flags what is ambiguous.
package reader
