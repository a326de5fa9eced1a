// Package zero decides whether an expression vanishes identically.
//
// "Zero" is proved by exact rewriting with known relations. "Not zero" is proved
// by a point at which an enclosure of the value excludes zero. Anything else is undecided.
package zero
