package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// watchMemory stops a job that outgrows its budget although its estimate fitted, before the system would kill it.
func watchMemory(ctx context.Context, cancel context.CancelCauseFunc) {
	const runtimeBytes = 32 << 20
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(0.9*limit.Memory(ctx)) + runtimeBytes)
	}
	go func() {
		// What is live is known only after a collection. A job that grows faster than one runs shows in the objects.
		const garbageShare = 1.1
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}}
		for ctx.Err() == nil {
			time.Sleep(20 * time.Millisecond)
			metrics.Read(heap)
			live, objects := float64(heap[0].Value.Uint64()), float64(heap[1].Value.Uint64())
			if err := limit.Fit(ctx, "the job", max(live/0.8, (objects-runtimeBytes)/garbageShare)); err != nil && live > limit.Memory(ctx)/2 {
				cancel(err)
			}
		}
	}()
}

var heapOnce sync.Once

func (*process) ExpectLargeHeap(ctx context.Context) {
	// Preparing takes 10 ms, in which the job does its first small steps.
	go heapOnce.Do(func() {
		prepareHeap(int(min(1<<30, limit.Memory(ctx)/4)))
		// Such a heap holds few pointers, so collecting it more often costs less than the fresh pages that it saves.
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(50)
		}
	})
}
