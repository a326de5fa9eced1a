package algebra

import (
	"context"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// MarshalText returns the String of e. In JSON an expression is thus a string.
func (e Expr) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// UnmarshalText reads what MarshalText has written. Unlike Parse, it keeps x1 a component
// where no x2 stands beside it, and takes sqrt(-1) for the imaginary unit of a weight.
func (e *Expr) UnmarshalText(text []byte) (err error) {
	defer ring.Begin().End(&err)
	dim := 0
	for _, name := range syntax.Names(string(text)) {
		if _, index, ok := syntax.Component(name); ok {
			dim = max(dim, index, 2)
		}
	}
	*e = readBack(string(text), dim, nil)
	return nil
}

func readBack(text string, dim int, settings []string) Expr {
	r := reader.New(settings)
	r.Complex = true
	_, polys := r.Read(dim, r.Parse("", text))
	return wrap(polys[0])
}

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
