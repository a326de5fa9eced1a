//go:build !amd64 || purego

package search

func reflect(v, columns []float64, stride, count int, scale float64) {
	reflectPlain(v, columns, stride, count, scale)
}
