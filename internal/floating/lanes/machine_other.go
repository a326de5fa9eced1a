//go:build !amd64 || purego

package lanes

func run(c *code, memory []float64, stretches []stretch) { plainRun(c, memory, stretches) }
