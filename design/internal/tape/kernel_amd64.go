//go:build !purego

package tape

import "golang.org/x/sys/cpu"

//go:noescape
func runAVX2(slots *[Lanes]float64, steps *step, count int)

func run(slots [][Lanes]float64, steps []step, lanes int) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		runAVX2(&slots[0], &steps[0], len(steps))
	} else {
		runPlain(slots, steps, lanes)
	}
}
