// Package tape records a polynomial computation once, and replays it for eight inputs at a time.
//
// Every step is to = base + a·b, so the replay is one loop of vector instructions with no branch. Recording
// drops what is zero or unused: for x·y + 0·z it keeps the one step 0 + x·y. A complex value is two real
// ones, and a real one has the imaginary part zero, so one algorithm serves both at no cost to the real case.
package tape
