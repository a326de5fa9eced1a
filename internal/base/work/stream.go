package work

import (
	"context"
	"io"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Stream formats the ranges of 0..n-1 on all cores and writes them in order.
// It holds a few buffers for each core, whatever n is.
func Stream(ctx context.Context, w io.Writer, n int, format func(buf []byte, from, to int) []byte) {
	const size = 2048
	type piece struct {
		text []byte
		err  error
	}
	var pending []chan piece
	defer func() { // no call of format outlives this one
		for _, done := range pending {
			<-done
		}
	}()
	var spare []byte
	for next := 0; next < n || len(pending) > 0; {
		fault.Check(ctx.Err())
		for ; next < n && len(pending) < 2*Workers(); next += size {
			from, buf, done := next, spare[:0], make(chan piece, 1)
			pending, spare = append(pending, done), nil
			go func() {
				err := fault.Try(func() { buf = format(buf, from, min(n, from+size)) })
				done <- piece{buf, err}
			}()
		}
		first := <-pending[0]
		pending, spare = pending[1:], first.text
		fault.Check(first.err)
		fault.Must(w.Write(first.text))
	}
}
