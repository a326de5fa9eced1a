// Package digits finds the order of a scheme whose weights are rounded.
//
// A condition fails if no weights within the rounding meet it. That is tested for each
// condition alone, against the most that the rounding can change it, and then for all
// together, since one short weight can mend one condition but not five.
//
// A condition that does not fail may still be hidden by the rounding. So an order counts
// only if there is a gap: the first failing degree must stand a hundred times further out
// of its rounding than any degree below. Otherwise the digits are too few to tell.
package digits
