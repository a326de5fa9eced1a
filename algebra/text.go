package algebra

import (
	"context"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// MarshalText returns the String of e. In JSON an expression is thus a string. Vector notation
// in other names than x and p ends with those, as in "|q|^2 where x = q, p = L".
func (e Expr) MarshalText() ([]byte, error) {
	defer ring.Begin().End(nil)
	text, x, p := e.String(), e.names().Outer("x"), e.names().Outer("p")
	if (x != "x" || p != "p") && e.poly().HasTree() {
		text += " where x = " + x + ", p = " + p
	}
	return []byte(text), nil
}

// UnmarshalText reads what MarshalText has written. Unlike Parse, it keeps x1 a component
// where no x2 stands beside it, and takes sqrt(-1) for the imaginary unit of a weight.
func (e *Expr) UnmarshalText(data []byte) (err error) {
	defer ring.Begin().End(&err)
	text, vectors, isRenamed := strings.Cut(string(data), " where x = ")
	if isRenamed {
		x, p, _ := strings.Cut(vectors, ", p = ")
		*e = readBack(namesOf(reader.NewChart([]string{x}, []string{p}), 0), text, 0, nil)
		return nil
	}
	dim, names := 0, syntax.Names(text)
	for _, name := range names {
		if _, index, ok := syntax.Component(name); ok {
			dim = max(dim, index, 2)
		}
	}
	if dim > 0 && slices.ContainsFunc(names, ring.IsVectorName) && !strings.ContainsAny(text, "|·∇") { // x beside x2 is a name of the user's
		*e = readBack(namesOf(reader.NewFreeChart(nil, false), 1), text, 1, nil)
		return nil
	}
	*e = readBack(nil, text, dim, nil)
	return nil
}

func namesOf(chart reader.Chart, dim int) *value.Names {
	return &value.Names{Chart: chart, Dim: dim, ToOuter: chart.Outer, ToInner: chart.Inner}
}

func readBack(names *value.Names, text string, dim int, settings []string) Expr {
	var chart reader.Chart
	if names != nil {
		chart = names.Chart
	}
	r := reader.NewIn(chart, settings)
	r.Complex = true
	_, polys := r.Read(dim, r.Parse("", text))
	if names != nil && names.Anticommute { // the chart knows no matrices
		return wrap(names, names.Adopt(polys[0], namesOf(chart, dim)))
	}
	return wrap(names, polys[0])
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
