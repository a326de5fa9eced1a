// Package search minimises a sum of squares under equations, from many starts.
//
// One start runs Levenberg–Marquardt on the error together with μ times the equations, with μ
// rising, and is abandoned as soon as it cannot beat the best so far. Starts come in rounds: some
// at random, and most as variations of the best of earlier rounds. Each has its own seeded
// generator, so the result does not depend on the number of cores.
package search
