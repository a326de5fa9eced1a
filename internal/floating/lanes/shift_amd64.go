//go:build !purego

package lanes

//go:noescape
func kickAVX2(p, forces *float64, count int, time float64) (sum float64)

//go:noescape
func driftAVX2(x, p, mobilities *float64, count int, time float64) (action, sum float64)

func kick(p, forces []float64, time float64) float64 {
	if !hasAVX2 || len(p) == 0 {
		return plainKick(p, forces, time)
	}
	return kickAVX2(&p[0], &forces[0], len(p), time)
}

func drift(x, p, mobilities []float64, time float64) (action, sum float64) {
	if !hasAVX2 || len(x) == 0 {
		return plainDrift(x, p, mobilities, time)
	}
	return driftAVX2(&x[0], &p[0], &mobilities[0], len(x), time)
}
