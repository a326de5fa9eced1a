//go:build !amd64 || purego

package lanes

func run(c *code, memory []float64, stretches []stretch) { plainRun(c, memory, stretches) }

func pairGaps(pairs []pair, positions, gaps []vector, squares []float64) {
	plainPairGaps(pairs, positions, gaps, squares)
}

func pairForces(pairs []pair, forces, gaps []vector, slopes []float64) {
	plainPairForces(pairs, forces, gaps, slopes)
}

func kick(p, forces []float64, time float64) float64 { return plainKick(p, forces, time) }

func drift(x, p, mobilities []float64, time float64) (action, sum float64) {
	return plainDrift(x, p, mobilities, time)
}
