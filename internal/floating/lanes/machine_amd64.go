//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// progress is where the assembly stands, so that it can return for a call and then go on.
type progress struct {
	current stretch // with the tiles that are left
	begun   int     // the number of stretches
	// resume is the instruction after a call that is due, in bytes, or 0. The accumulator is at the start of memory.
	resume int
	call   int32
}

//go:noescape
func runAVX2(c *code, memory []float64, stretches []stretch, p *progress)

func run(c *code, memory []float64, stretches []stretch) {
	if !hasAVX2 {
		plainRun(c, memory, stretches)
		return
	}
	// Assembly cannot be preempted, so it returns now and then to let the collector and other goroutines run.
	const batch = 32
	var p progress
	for p.begun < len(stretches) {
		some := stretches[:min(p.begun+batch, len(stretches))]
		runAVX2(c, memory, some, &p)
		for p.resume != 0 {
			apply(c.calls[p.call], (*accumulator)(memory), p.current.mask)
			runAVX2(c, memory, some, &p)
		}
	}
}
