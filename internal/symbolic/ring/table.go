package ring

import (
	"hash/maphash"
	"maps"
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

var table struct {
	sync.Mutex
	pages atomic.Pointer[[]*page]
	count int
	held  []*Gen // those with a strong reference
	pins  []*Pin // of the values that jobs have opened
}

// keyShard finds generators by their keys. There are many, so that the cores seldom wait for each other.
// Its lock is taken before that of the table.
type keyShard struct {
	sync.Mutex
	ids      map[string]ID
	mostKeys int      // that ids has held, since a map does not shrink
	_        [40]byte // fills a cache line
}

var (
	keyShards [32]keyShard
	keySeed   = maphash.MakeSeed()
)

func shardOf(key string) *keyShard {
	return &keyShards[maphash.String(keySeed, key)%uint64(len(keyShards))]
}

func (id ID) place() (*page, int) {
	n := int(id &^ rootFlag)
	return (*table.pages.Load())[n/pageSize], n % pageSize
}

// Gen returns the generator with this ID.
func (id ID) Gen() *Gen {
	g := id.revive()
	if g == nil {
		panic("ring: a polynomial has outlived its job without a Pin")
	}
	return g
}

// revive returns a generator unless it has been collected, and holds it again.
func (id ID) revive() *Gen {
	p, slot := id.place()
	if g := p.strong[slot].Load(); g != nil {
		return g
	}
	table.Lock()
	defer table.Unlock()
	g := p.weak[slot].Value()
	if g != nil && p.strong[slot].Swap(g) == nil {
		table.held = append(table.held, g)
	}
	return g
}

// intern returns the generator with this key, and builds it if there is none.
func intern(key []byte, build func() *Gen) *Gen {
	shard := shardOf(string(key))
	shard.Lock()
	defer shard.Unlock()
	if id, ok := shard.ids[string(key)]; ok {
		if g := id.revive(); g != nil {
			return g
		}
	}
	g := build()
	g.internKey = string(key)
	enter(g)
	if shard.ids == nil {
		shard.ids = map[string]ID{}
	}
	shard.ids[g.internKey] = g.ID
	shard.mostKeys = max(shard.mostKeys, len(shard.ids))
	return g
}

// enter gives a new generator its ID, and holds it.
func enter(g *Gen) {
	table.Lock()
	defer table.Unlock()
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
	g.ID = ID(table.count)
	if g.Kind == KindRoot {
		g.ID |= rootFlag
	}
	p, slot := g.ID.place()
	p.strong[slot].Store(g)
	table.count++
	table.held = append(table.held, g)
}

// entry is what forget must know of a generator that is gone.
type entry struct {
	key string
	id  ID
}

// forget removes a generator that has been collected.
func forget(e entry) {
	shard := shardOf(e.key)
	shard.Lock()
	defer shard.Unlock()
	if shard.ids[e.key] == e.id {
		delete(shard.ids, e.key)
	}
	if len(shard.ids) < shard.mostKeys/4 {
		shard.ids = maps.Collect(maps.All(shard.ids))
		shard.mostKeys = len(shard.ids)
	}
	table.Lock()
	defer table.Unlock()
	p, _ := e.id.place()
	p.gone++
	if p.gone == pageSize {
		(*table.pages.Load())[int(e.id&^rootFlag)/pageSize] = nil
	}
}
