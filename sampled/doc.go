// Package sampled derives the distribution that a Langevin method really samples: by powers of the step h,
// the potential Ṽ with which its positions are distributed as exp(−Ṽ/T).
//
// A method with noise is a Markov chain on the positions and on a memory, such as the momenta or an earlier draw.
// The memory is eliminated from the mean of a test function, which leaves a stationary Fokker–Planck equation for
// the positions, and that is solved power by power.
package sampled
