// Package rounding tells the residue of rounded weights from a real term.
//
// A quantity is computed again with every weight moved by its uncertainty. What is no
// larger than a few times the change could be zero for the true weights.
package rounding
