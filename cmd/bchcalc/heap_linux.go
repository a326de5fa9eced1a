package main

import (
	"runtime"
	"runtime/debug"
	"syscall"
)

// ballast is never touched. It counts as live, which puts off the first collections.
var ballast [][]byte

// prepareHeap marks the next bytes of the heap for transparent huge pages, which many
// systems give only on request: page faults otherwise take a third of a large job's time.
// It allocates them untouched, marks them, and frees most of them for reuse. They come
// in pieces because the runtime clears a whole block if any part of it was used before.
func prepareHeap(bytes int) {
	const (
		adviseHugePage   = 14 // MADV_HUGEPAGE
		piece            = 16 << 20
		mostBallast      = 3 // pieces
		piecesPerBallast = 6
	)
	pieces := bytes / piece
	kept := min(mostBallast, pieces/piecesPerBallast)
	percent := debug.SetGCPercent(-1)
	for i := range pieces {
		block := make([]byte, piece)
		_ = syscall.Madvise(block, adviseHugePage) // only advice: the job runs either way
		if i < kept {
			ballast = append(ballast, block)
		}
	}
	runtime.GC()
	debug.SetGCPercent(percent)
}
