package ring

import (
	"cmp"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"weak"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// A monomial names its generators by ID, which the garbage collector cannot see. So the table
// holds every generator that is in use while any Job runs. When the last job ends and the table
// has grown, it keeps only weak references. A generator then lives as long as something points
// to it: a variable, another generator, or the Pin of a value that a user holds.

// pageSize is the number of IDs in a page of the table. A page goes with its last generator.
const pageSize = 256

type page struct {
	strong [pageSize]atomic.Pointer[Gen]
	weak   [pageSize]weak.Pointer[Gen]
	gone   int
}

var table = struct {
	sync.Mutex
	byKey    map[string]ID
	mostKeys int // that byKey has held, since a map does not shrink
	pages    atomic.Pointer[[]*page]
	count    int
	held     []*Gen // those with a strong reference
	pins     []*Pin // of the values that jobs have opened
}{byKey: map[string]ID{}}

func (id ID) place() (*page, int) {
	n := int(id &^ rootFlag)
	return (*table.pages.Load())[n/pageSize], n % pageSize
}

// Gen returns the generator with this ID.
func (id ID) Gen() *Gen {
	p, slot := id.place()
	if g := p.strong[slot].Load(); g != nil {
		return g
	}
	table.Lock()
	defer table.Unlock()
	g := revive(id)
	if g == nil {
		panic("ring: a polynomial has outlived its job without a Pin")
	}
	return g
}

// revive returns a generator unless it has been collected, and holds it again. The table is locked.
func revive(id ID) *Gen {
	p, slot := id.place()
	g := p.strong[slot].Load()
	if g == nil {
		g = p.weak[slot].Value()
		if g != nil {
			p.strong[slot].Store(g)
			table.held = append(table.held, g)
		}
	}
	return g
}

func intern(key []byte, build func() *Gen) *Gen {
	table.Lock()
	defer table.Unlock()
	if id, ok := table.byKey[string(key)]; ok {
		if g := revive(id); g != nil {
			return g
		}
	}
	if table.count == int(rootFlag) {
		fault.Raisef("this process has used up its %d generators", table.count)
	}
	if table.count%pageSize == 0 {
		var pages []*page
		if old := table.pages.Load(); old != nil {
			pages = *old
		}
		pages = append(pages, new(page))
		table.pages.Store(&pages)
	}
	g := build()
	g.ID, g.internKey = ID(table.count), string(key)
	if g.Kind == KindRoot {
		g.ID |= rootFlag
	}
	p, slot := g.ID.place()
	p.strong[slot].Store(g)
	table.count++
	table.held, table.byKey[g.internKey] = append(table.held, g), g.ID
	table.mostKeys = max(table.mostKeys, len(table.byKey))
	return g
}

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

type entry struct {
	key string
	id  ID
}

// forget removes a generator that has been collected.
func forget(e entry) {
	table.Lock()
	defer table.Unlock()
	if table.byKey[e.key] == e.id {
		delete(table.byKey, e.key)
	}
	if len(table.byKey) < table.mostKeys/4 {
		table.byKey = maps.Collect(maps.All(table.byKey))
		table.mostKeys = len(table.byKey)
	}
	p, _ := e.id.place()
	p.gone++
	if p.gone == pageSize {
		(*table.pages.Load())[int(e.id&^rootFlag)/pageSize] = nil
	}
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
