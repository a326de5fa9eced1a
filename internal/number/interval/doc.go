// Package interval encloses the values of functions over ranges of float64.
//
// Every result holds all values that the function takes where it is defined, also
// through overflow and underflow. A known sign is kept, so that a square stays at 0 or above.
package interval
