package work_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func lines(buf []byte, from, to int) []byte {
	for i := from; i < to; i++ {
		buf = fmt.Appendln(buf, i)
	}
	return buf
}

func TestStreamKeepsTheOrder(t *testing.T) {
	for _, n := range []int{0, 1, 2048, 2049, 100_000} {
		var got bytes.Buffer
		work.Stream(t.Context(), &got, n, lines)
		Equal(t, fmt.Sprint(n, " lines"), true, bytes.Equal(lines(nil, 0, n), got.Bytes()))
	}
}

func TestStreamStopsAtAFailure(t *testing.T) {
	stream := func(ctx context.Context, w io.Writer, format func([]byte, int, int) []byte) error {
		return fault.Try(func() { work.Stream(ctx, w, 1<<30, format) })
	}
	reader, closed := io.Pipe()
	fault.Check(reader.Close())
	Equal(t, "a closed pipe", true, errors.Is(stream(t.Context(), closed, lines), io.ErrClosedPipe))

	ctx, cancel := context.WithCancel(t.Context())
	Equal(t, "cancelled", true, errors.Is(stream(ctx, io.Discard, func(buf []byte, _, _ int) []byte {
		cancel()
		return buf
	}), context.Canceled))
	Equal(t, "a raised error", true, errors.Is(stream(t.Context(), io.Discard, func(buf []byte, _, _ int) []byte {
		fault.Raise(io.EOF)
		return buf
	}), io.EOF))
}
