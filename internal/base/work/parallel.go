package work

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Workers is the number of goroutines that Each uses at most.
func Workers() int { return runtime.GOMAXPROCS(0) }

// Each runs task(worker, i) for i = 0..n-1, started in that order, on all cores.
// It raises the first error that a task raises, or the context's.
func Each(ctx context.Context, n int, task func(worker, i int)) { run(ctx, n, Workers(), task) }

// AtMost is Each on no more than so many cores.
func AtMost(ctx context.Context, workers, n int, task func(worker, i int)) {
	run(ctx, n, min(workers, Workers()), task)
}

// Evenly is Each for long tasks of equal cost that call runtime.Gosched now and then.
// When there are few it starts them all, so that three tasks keep two cores busy to the end.
func Evenly(ctx context.Context, n int, task func(i int)) {
	workers := Workers()
	if n < 3*workers {
		workers = n
	}
	run(ctx, n, workers, func(_, i int) { task(i) })
}

func run(ctx context.Context, n, workers int, task func(worker, i int)) {
	if n == 1 { // a goroutine would cost more than many a task
		fault.Check(ctx.Err())
		task(0, 0)
		return
	}
	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for worker := range min(n, workers) {
		group.Go(func() (err error) {
			defer fault.Catch(&err)
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				fault.Check(ctx.Err())
				task(worker, i)
			}
			return nil
		})
	}
	fault.Check(group.Wait())
}

// Chunks runs task on consecutive ranges of 0..n-1 of the given size, as Each does.
func Chunks(ctx context.Context, n, size int, task func(worker, from, to int)) {
	Each(ctx, (n+size-1)/size, func(worker, i int) { task(worker, i*size, min(n, (i+1)*size)) })
}
