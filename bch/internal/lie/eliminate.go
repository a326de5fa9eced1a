package lie

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
)

// letter is a member of the basis that serves as a letter during elimination.
type letter struct {
	name   uint64
	degree int
}

// eliminable is a basis that Lazard's elimination produces.
type eliminable interface {
	basis
	next(letters []letter) int // the letter to eliminate
	join(a, z letter) letter   // [a,z]
	place(letter) int          // within its degree
}

// eliminator turns the word coefficients of a Lie element into its coordinates.
//
// A Lie element in which letter z does not stand alone is a Lie element in the new
// letters a·z^k = [[a,z],…,z]. Read a1 z^j1 … am z^jm as t1^j1 ⋯ tm^jm. A word in the
// new letters then expands to Π (t_i − t_(i−1))^k_i with t_0 = 0, so substituting
// t_i = t_(i−1) + u_i gives its coefficient. Repeating this leaves single letters,
// which are the members of the basis.
//
// For example [a,[[a,z],z]] is aazz − 2·azaz + 2·zaza − zzaa. Its words that start with a give
// t2² − 2·t1·t2, and with t1 = u1 and t2 = u1 + u2 that is u2² − u1². So in the new letters a and
// b = az², it is ab − ba. Eliminating b next leaves the one letter [a,b], with the coefficient 1.
//
// Each z moves among the slots to its left. By the shuffle formula for the dual basis,
// a coordinate of degree n is thus a sum of at most (n−1)! word coefficients.
type eliminator struct {
	ctx     context.Context
	basis   eliminable
	shapes  *shapes
	fields  modular.PairField
	results [][]uint64 // by field; an odd field out stands twice in fields, and once here
	levels  []*level
	found   []coordinate // not yet stored
	places  []int
}

type coordinate struct {
	member letter
	value  modular.Pair
}

// store moves what was found to the results. Each step misses the cache, and short loops let the misses overlap.
func (e *eliminator) store() {
	places := resize(&e.places, len(e.found))
	for i := range e.found {
		places[i] = e.basis.place(e.found[i].member)
	}
	for field, result := range e.results {
		for i, place := range places {
			result[place] = e.found[i].value[field]
		}
	}
	e.found = e.found[:0]
}

// level is the storage of one depth of the recursion.
type level struct {
	values, working []modular.Pair
	letters         []letter
}

// resize returns a buffer at this size, with whatever it held. It allocates only to grow.
func resize[T any](buffer *[]T, size int) []T {
	if cap(*buffer) < size {
		*buffer = make([]T, size)
	}
	return (*buffer)[:size]
}

func (e *eliminator) level(depth int) *level {
	for len(e.levels) <= depth {
		e.levels = append(e.levels, new(level))
	}
	return e.levels[depth]
}

// gather copies the values at the listed places, and reports whether any is not zero.
func gather(dst, src []modular.Pair, source []uint32) bool {
	dst = dst[:len(source)]
	for i, at := range source {
		dst[i] = src[at]
	}
	return slices.ContainsFunc(dst, func(v modular.Pair) bool { return v != modular.Pair{} })
}

// eliminate takes the coefficients of all words of a shape, which it overwrites, and finds the
// coordinates that they hold; store must follow. The letters are the members of the basis that the shape counts.
func (e *eliminator) eliminate(s *shape, letters []letter, values []modular.Pair, depth int) {
	if lyndon, ok := e.basis.(*lyndonBasis); ok && s.size <= largestProgram {
		e.run(e.shapes.program(e.ctx, s), lyndon, letters, values)
		return
	}
	if s.length == 1 {
		e.found = append(e.found, coordinate{letters[0], values[0]})
		e.store()
		return
	}
	z, below := e.basis.next(letters), e.level(depth+1)
	p := e.shapes.plan(e.ctx, s, z)
	// Reorder the words by skeleton, substitute within each skeleton, and hand the new words to the children.
	if p.source != nil {
		working := resize(&below.working, len(p.source))
		gather(working, values, p.source)
		values = working
	}
	e.shapes.shift(e.fields, values, p.perSkeleton(), p.slots, p.zs)
	for i := range p.children {
		c := &p.children[i]
		part := resize(&below.values, len(c.source))
		if !gather(part, values, c.source) {
			continue
		}
		below.letters = below.letters[:0]
		for _, l := range c.letters {
			joined := letters[l.base]
			for range l.zs {
				joined = e.basis.join(joined, letters[z])
			}
			below.letters = append(below.letters, joined)
		}
		e.eliminate(c.shape, below.letters, part, depth+1)
	}
}
