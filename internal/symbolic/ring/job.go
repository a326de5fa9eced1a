package ring

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"weak"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Job is a stretch of time in which polynomials are in use. Jobs may nest and overlap.
type Job struct{}

var jobs struct {
	sync.Mutex
	running int
	epoch   atomic.Uint64 // counts the releases
}

// Begin starts a job. Each exported function that touches a polynomial starts with
//
//	defer ring.Begin().End(&err)
func Begin() Job {
	jobs.Lock()
	defer jobs.Unlock()
	jobs.running++
	return Job{}
}

// End ends the job. When deferred with an address, it also stores a raised error there, as fault.Catch does.
func (Job) End(err *error) {
	if err != nil {
		defer fault.Store(recover(), err)
	}
	jobs.Lock()
	defer jobs.Unlock()
	jobs.running--
	if jobs.running == 0 {
		release()
	}
}

// ReleaseFrom is the number of held generators and pins at which the table lets go of them.
// Below it, the symbols of everyday jobs stay at hand. Tests lower it.
var ReleaseFrom = 2048

// release leaves the table with weak references alone. No job is running.
func release() {
	table.Lock()
	isDue := len(table.held)+len(table.pins) >= ReleaseFrom
	pending := table.held
	table.Unlock()
	if !isDue {
		return
	}
	// Arguments name their generators only by ID, so these need pointers. Finding them may take the table's lock.
	for _, g := range pending {
		if g.Args != nil && g.children == nil {
			g.children = g.Children()
		}
	}
	table.Lock()
	defer table.Unlock()
	for _, g := range table.held {
		p, slot := g.ID.place()
		if p.weak[slot] == (weak.Pointer[Gen]{}) {
			p.weak[slot] = weak.Make(g)
			runtime.AddCleanup(g, forget, entry{g.internKey, g.ID})
		}

		p.strong[slot].Store(nil)
	}
	table.held, table.pins = nil, nil
	jobs.epoch.Add(1)
}

// Pin keeps the generators of some polynomials alive between jobs. Nil pins nothing.
type Pin struct {
	gens   []*Gen
	heldIn atomic.Uint64 // the epoch in which the table holds it, plus one
}

// NewPin pins the generators of the polynomials.
func NewPin(polys ...Poly) *Pin {
	var gens []*Gen
	for _, p := range polys {
		gens = append(gens, p.Gens()...)
	}
	if len(gens) == 0 {
		return nil
	}
	if len(polys) > 1 {
		slices.SortFunc(gens, func(a, b *Gen) int { return cmp.Compare(a.ID, b.ID) })
		gens = slices.Clone(slices.Compact(gens))
	}
	return &Pin{gens: gens}
}

// Hold keeps the generators for the running job, whatever becomes of the pin's owner.
func (p *Pin) Hold() {
	if p == nil {
		return
	}
	if epoch := jobs.epoch.Load() + 1; p.heldIn.Swap(epoch) != epoch {
		table.Lock()
		defer table.Unlock()
		table.pins = append(table.pins, p)
	}
}

// Handle is a polynomial that may outlive its job.
type Handle struct {
	poly Poly
	pin  *Pin
}

// NewHandle pins p.
func NewHandle(p Poly) Handle { return Handle{p, NewPin(p)} }

// Poly returns the polynomial, for the running job.
func (h Handle) Poly() Poly {
	h.pin.Hold()
	return h.poly
}
