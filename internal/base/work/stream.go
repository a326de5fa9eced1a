package work

import (
	"context"
	"io"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Stream formats the ranges of 0..n-1 on all cores and writes them in order.
// It holds a few buffers for each core, whatever n is.
func Stream(ctx context.Context, w io.Writer, n int, format func(buf []byte, from, to int) []byte) {
	const size = 2048
	type piece struct {
		text *[]byte
		err  error
	}
	var pending []chan piece
	defer func() { // no call of format outlives this one
		for _, done := range pending {
			<-done
		}
	}()
	for next := 0; next < n || len(pending) > 0; {
		fault.Check(ctx.Err())
		for ; next < n && len(pending) < 2*Workers(); next += size {
			from, done := next, make(chan piece, 1)
			pending = append(pending, done)
			go func() {
				buf := buffers.Get().(*[]byte)
				err := fault.Try(func() { *buf = format((*buf)[:0], from, min(n, from+size)) })
				done <- piece{buf, err}
			}()
		}
		first := <-pending[0]
		pending = pending[1:]
		fault.Check(first.err)
		fault.Must(w.Write(*first.text))
		buffers.Put(first.text)
	}
}
