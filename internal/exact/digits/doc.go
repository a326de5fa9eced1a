// Package digits audits a method whose numbers are rounded: the weights of a scheme or the entries of a tableau.
// A Reader tells how well a typed number is known. A Judge finds the order from the residuals of the order conditions
// and their derivatives by the numbers. Solve and Explain find the right value of a mistyped number.
//
// A condition fails if no numbers within the rounding meet it. That is tested for each
// condition alone, against the most that the rounding can change it, and then for all
// together, since one short number can mend one condition but not five.
//
// A condition that does not fail may still be hidden by the rounding. So an order counts
// only if there is a gap: the first failing degree must stand a hundred times further out
// of its rounding than any degree below. Otherwise the digits are too few to tell.
package digits
