package work

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Meter holds the phase that a job is in. Another goroutine may watch it.
type Meter struct{ current atomic.Pointer[Phase] }

// Phase is a named part of a job, with a known amount of work.
type Phase struct {
	Name string
	// isSteady says that all units cost the same, so that the first few tell how long all will take.
	isSteady bool
	done     atomic.Int64
	mutex    sync.Mutex
	total    float64 // many runs of many steps pass the range of int64
	output   float64 // in bytes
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

// Begin starts a phase on the context's meter, if it has one. A total of 0 is unknown.
func Begin(ctx context.Context, name string, total int) *Phase {
	return begin(ctx, &Phase{Name: name, total: float64(total)})
}

// BeginSteps is Begin for units of equal cost, such as the steps of a run.
func BeginSteps(ctx context.Context, name string, total float64) *Phase {
	return begin(ctx, &Phase{Name: name, total: total, isSteady: true})
}

func begin(ctx context.Context, phase *Phase) *Phase {
	if m, ok := ctx.Value(meterKey{}).(*Meter); ok {
		m.current.Store(phase)
	}
	return phase
}

// Add counts n more units as done.
func (p *Phase) Add(n int) { p.done.Add(int64(n)) }

// Done returns the units done so far.
func (p *Phase) Done() int64 { return p.done.Load() }

// Total returns the units that the phase expects to do.
func (p *Phase) Total() float64 {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.total
}

// Skip takes units that turn out to be needless off the total. Counted as done, they would flatter the pace.
func (p *Phase) Skip(units float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.total -= units
}

// ExpectOutput announces how many bytes the whole phase will write.
func (p *Phase) ExpectOutput(bytes float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.output = bytes
}

func (p *Phase) expectedOutput() float64 {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output
}

// Counter counts the units of one loop at the cost of an addition each. It passes them on to its phase, and looks at
// the context, once in some milliseconds, whether a unit takes nanoseconds or minutes. It is for one goroutine.
type Counter struct {
	ctx             context.Context
	phase           *Phase
	planned         float64 // and not yet passed on
	pending, stride int
	lastReport      time.Time
}

// Counter returns a counter for so many of the phase's units.
func (p *Phase) Counter(ctx context.Context, planned float64) *Counter {
	return &Counter{ctx: ctx, phase: p, planned: planned, stride: 1, lastReport: time.Now()}
}

// Add counts n more units as done. It raises the context's error.
func (c *Counter) Add(n int) {
	c.pending += n
	if c.pending >= c.stride {
		c.report()
	}
}

func (c *Counter) report() {
	const shortest, longest = 2 * time.Millisecond, 20 * time.Millisecond // between two reports
	c.flush()
	fault.Check(c.ctx.Err())
	switch since := time.Since(c.lastReport); {
	case since < shortest:
		c.stride *= 2
	case since > longest:
		c.stride = max(1, c.stride/2)
		fallthrough
	default:
		runtime.Gosched() // in a browser nothing else lets the watcher run
	}
	c.lastReport = time.Now()
}

func (c *Counter) flush() {
	c.phase.Add(c.pending)
	c.planned -= float64(c.pending)
	c.pending = 0
}

// Close ends the loop. The total of the phase is corrected by what the loop did less, or more, than was planned.
func (c *Counter) Close() {
	c.flush()
	c.phase.Skip(c.planned)
	c.planned = 0
}
