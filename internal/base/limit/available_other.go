//go:build !linux

package limit

func availableMemory() float64 { return defaultMemory }
