//go:build !amd64 || purego

package tape

func run(slots [][Lanes]float64, steps []step, lanes int) { runPlain(slots, steps, lanes) }
