//go:build !purego

package lanes

//go:noescape
func pairGapsAVX2(pairs []pair, positions, gaps *vector, squares *float64)

//go:noescape
func pairForcesAVX2(pairs []pair, forces, gaps *vector, slopes *float64)

func pairGaps(pairs []pair, positions, gaps []vector, squares []float64) {
	if hasAVX2 {
		pairGapsAVX2(pairs, &positions[0], &gaps[0], &squares[0])
	} else {
		plainPairGaps(pairs, positions, gaps, squares)
	}
}

func pairForces(pairs []pair, forces, gaps []vector, slopes []float64) {
	if hasAVX2 {
		pairForcesAVX2(pairs, &forces[0], &gaps[0], &slopes[0])
	} else {
		plainPairForces(pairs, forces, gaps, slopes)
	}
}
