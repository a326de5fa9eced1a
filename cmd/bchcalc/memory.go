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

const (
	runtimeBytes   = 32 << 20 // what the runtime needs beside the job
	collectorShare = 0.9      // the collector works hard once the heap takes this share of the budget
	liveShare      = 0.8      // live data may take this share, since the collector needs room
	garbageShare   = 1.1      // live data and garbage together may take this share
	watchInterval  = 20 * time.Millisecond
)

// watchMemory stops a job that outgrows its budget although its estimate fitted, before the system would kill it.
func watchMemory(ctx context.Context, cancel context.CancelCauseFunc) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(collectorShare*limit.Memory(ctx)) + runtimeBytes)
	}
	go func() {
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}}
		for ctx.Err() == nil {
			time.Sleep(watchInterval)
			metrics.Read(heap)
			live, objects := float64(heap[0].Value.Uint64()), float64(heap[1].Value.Uint64())
			// What is live is known only after a collection. A job that outruns one shows in the objects.
			needed := max(live/liveShare, (objects-runtimeBytes)/garbageShare)
			isMostlyGarbage := live <= limit.Memory(ctx)/2
			if err := limit.Fit(ctx, "the job", needed); err != nil && !isMostlyGarbage {
				cancel(err)
			}
		}
	}()
}

var heapOnce sync.Once

func (*process) ExpectLargeHeap(ctx context.Context) {
	// Preparing takes 10 ms, in which the job does its first small steps.
	go heapOnce.Do(func() {
		const mostPrepared = 1 << 30
		prepareHeap(int(min(mostPrepared, limit.Memory(ctx)/4)))
		// Such a heap holds few pointers, so collecting it more often costs less than the fresh pages that it saves.
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(50)
		}
	})
}
