//go:build !purego

package dense

import "golang.org/x/sys/cpu"

//go:noescape
func tileAVX2(out *[32]float64, a, b *float64, depth int)

func tile(out *[32]float64, a, b []float64) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		tileAVX2(out, &a[0], &b[0], len(a)/tileRows)
	} else {
		plainTile(out, a, b)
	}
}
