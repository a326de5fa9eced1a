//go:build !amd64 || purego

package dense

func tile(out *[32]float64, a, b []float64) { plainTile(out, a, b) }
