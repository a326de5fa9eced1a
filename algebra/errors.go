package algebra

import (
	"context"

	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// InputError is the error of a text that cannot be read: a formula, a stage list or a
// table. Any package of this module may return one; errors.As finds it.
type InputError interface {
	error
	// Reason is the message without the place.
	Reason() string
	// Position is where the fault starts, from 1. Columns count characters.
	Position() (line, column int)
	// Span returns the whole text, and the range of bytes at fault.
	Span() (text string, start, end int)
}

// ErrMemory is in the chain of the error of a job that would not fit its memory budget.
var ErrMemory = memoryError()

func memoryError() error { return limit.ErrMemory }

// WithMemoryBudget returns a context under which the jobs of this module refuse to plan
// on more than this many bytes. The default is 8 GB, or less on a small machine.
func WithMemoryBudget(ctx context.Context, bytes int64) context.Context {
	return limit.WithMemory(ctx, float64(bytes))
}
