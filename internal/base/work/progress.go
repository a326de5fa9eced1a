package work

import (
	"context"
	"sync/atomic"
)

// Meter holds the phase that a job is in. Another goroutine may watch it.
type Meter struct{ current atomic.Pointer[Phase] }

// Phase is a named part of a job, with a known amount of work.
type Phase struct {
	Name  string
	Total int64
	done  atomic.Int64
}

type meterKey struct{}

// WithMeter returns a context whose jobs report to m.
func WithMeter(ctx context.Context, m *Meter) context.Context {
	return context.WithValue(ctx, meterKey{}, m)
}

// Quiet returns a context whose jobs report no phases: the caller reports for them.
func Quiet(ctx context.Context) context.Context { return WithMeter(ctx, new(Meter)) }

// Current returns the latest phase, or nil.
func (m *Meter) Current() *Phase { return m.current.Load() }

// Begin starts a phase on the context's meter, if it has one.
func Begin(ctx context.Context, name string, total int) *Phase {
	phase := &Phase{Name: name, Total: int64(total)}
	if m, ok := ctx.Value(meterKey{}).(*Meter); ok {
		m.current.Store(phase)
	}
	return phase
}

// Add counts n more units as done.
func (p *Phase) Add(n int) { p.done.Add(int64(n)) }

// Done returns the units done so far.
func (p *Phase) Done() int64 { return p.done.Load() }
