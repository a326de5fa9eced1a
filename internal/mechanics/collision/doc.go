// Package collision watches a run for bodies that meet where their potential is infinite.
//
// Geometry finds the bodies that meet, and a few values of the energy tell whether that matters. So it serves any
// potential, and lets the bodies of a bounded one, and those that are not coupled, pass through each other.
// The only fixed centre that it knows is the origin.
package collision
