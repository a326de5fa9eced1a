package main

import (
	"regexp"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

var memorySize = regexp.MustCompile(`^(\d+\.?\d*) ?(?:([KMGT])I?)?B?$`)

// limitMemory sets the budget that jobs plan with. In case an estimate was too low, it
// also stops a job that outgrows the budget, before the system would kill it.
func (a *app) limitMemory() {
	if a.maxMemory != "" {
		match := memorySize.FindStringSubmatch(strings.ToUpper(a.maxMemory))
		bytes := 0.0
		if match != nil && match[2] != "" {
			bytes = fault.Must(strconv.ParseFloat(match[1], 64)) * float64(int64(1)<<(10*(1+strings.Index("KMGT", match[2]))))
		} else if match != nil {
			bytes = fault.Must(strconv.ParseFloat(match[1], 64))
		}
		if bytes < 1<<20 || bytes > 1<<60 {
			fault.Raisef("--max-memory takes a size of at least 1MB with its unit, such as 500MB or 2GB, not %q", a.maxMemory)
		}
		a.ctx = limit.WithMemory(a.ctx, bytes)
	}
	const runtimeBytes = 32 << 20
	ctx, budget := a.ctx, limit.Memory(a.ctx)
	debug.SetMemoryLimit(int64(0.9*budget) + runtimeBytes)
	go func() {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for ctx.Err() == nil {
			time.Sleep(50 * time.Millisecond)
			metrics.Read(live)
			if err := limit.Fit(ctx, "the job", float64(live[0].Value.Uint64())); err != nil {
				a.cancel(err)
			}
		}
	}()
}

var heapOnce sync.Once

// expectLargeHeap prepares for a job that fills many megabytes at once.
func (a *app) expectLargeHeap() {
	heapOnce.Do(func() { prepareHeap(int(min(320<<20, limit.Memory(a.ctx)/4))) })
}
