//go:build !purego

package search

import "golang.org/x/sys/cpu"

//go:noescape
func reflectAVX2(v *float64, length int, columns *float64, stride, count int, scale float64)

func reflect(v, columns []float64, stride, count int, scale float64) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		_ = columns[(count-1)*stride+len(v)-1]
		reflectAVX2(&v[0], len(v), &columns[0], stride, count, scale)
	} else {
		reflectPlain(v, columns, stride, count, scale)
	}
}
