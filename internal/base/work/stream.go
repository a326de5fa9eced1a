package work

import (
	"context"
	"io"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Stream formats the ranges of 0..n-1 on all cores and writes them in order.
// It holds one buffer a worker, whatever n is.
func Stream(ctx context.Context, w io.Writer, n int, format func(buf []byte, from, to int) []byte) {
	const size = 2048
	buffers := make([][]byte, Workers())
	turn := sync.NewCond(new(sync.Mutex))
	written, failed := 0, false
	Chunks(ctx, n, size, func(worker, from, to int) {
		err := fault.Try(func() { buffers[worker] = format(buffers[worker][:0], from, to) })
		turn.L.Lock()
		defer turn.L.Unlock()
		defer turn.Broadcast()
		// A cancelled worker may have dropped the range that this one waits for.
		stop := context.AfterFunc(ctx, func() {
			turn.L.Lock()
			defer turn.L.Unlock()
			turn.Broadcast()
		})
		defer stop()
		for written != from && !failed && ctx.Err() == nil {
			turn.Wait()
		}
		if failed {
			return
		}
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			_, err = w.Write(buffers[worker])
		}
		written, failed = to, err != nil
		fault.Check(err)
	})
}
