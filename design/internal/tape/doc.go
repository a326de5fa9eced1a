// Package tape records a polynomial computation once, and replays it for eight inputs at a time.
//
// Every step is to = base + a·b, so the replay is one loop of vector instructions with no branch. Recording
// drops what is zero or unused: for x·y + 0·z it keeps the one step 0 + x·y. A complex value is two real
// ones, and a real one has the imaginary part zero, so one algorithm serves both at no cost to the real case.
//
// Package program could hold the same computation, but it has one input at a time and no fused step,
// so it takes ten times as long (BenchmarkAgainstProgram, with AVX2).
package tape
