package lie

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// plan says how to eliminate one letter z from the words of a shape.
//
// A word a1 z^j1 … am z^jm has the skeleton a1…am and the exponents j. The working
// array holds the words skeleton by skeleton, and within one by exponents, the last
// changing slowest. That is the order of an anchored shape when z is its last letter.
//
// Take the words in a, a, z, z that start with a. Their one skeleton is aa, so slots and zs are 2:
//
//	place  word  exponents  after the shift, the coefficient of
//	0      azza  (2,0)      (az²)·a
//	1      azaz  (1,1)      (az)·(az)
//	2      aazz  (0,2)      a·(az²)
//
// The new words fall into children by the letters that they hold. (az)·(az) is a power of one
// letter, and no Lie element holds it. The other two are the child with the letters a and az².
// A plan depends on the counts alone, and holds only these index lists, so it is made once for
// each shape and serves every alphabet and every prime.
type plan struct {
	slots, zs int      // the number of exponents that can vary, and their sum
	source    []uint32 // the rank of each word of the working array; nil if they agree
	children  []child
}

// perSkeleton is the number of words with one skeleton.
func (p *plan) perSkeleton() int { return binomial[p.slots+p.zs-1][p.zs] }

// child is a group of words in the new letters a·z^k that have the same content.
type child struct {
	shape   *shape
	letters []newLetter
	source  []uint32 // the place of each of its words in the working array
}

// newLetter is the old letter base, bracketed zs times with z.
type newLetter struct{ base, zs int }

// plan returns the plan that eliminates letter z from a shape. It keeps the small ones, which come up again and again.
func (ss *shapes) plan(ctx context.Context, s *shape, z int) *plan {
	if p := s.plans[z].Load(); p != nil {
		return p
	}
	p := ss.makePlan(ctx, s, z)
	const largestKept = 1 << 16
	if s.size <= largestKept && ss.room.Add(-int64(s.size)) >= 0 {
		s.plans[z].Store(p)
	}
	return p
}

// planner is a plan in the making.
type planner struct {
	*plan
	ctx       context.Context
	shapes    *shapes
	parent    *shape
	z         int
	closed    int // the slots within the anchor, where no z stands
	skeletons *shape
	bases     []int // room for the counts of a skeleton's letters
}

func (ss *shapes) makePlan(ctx context.Context, s *shape, z int) *plan {
	closed := max(0, s.anchor-1)
	p := &plan{slots: s.length - s.counts[z] - closed, zs: s.counts[z]}
	skeletons := ss.withAnchor(slices.Delete(slices.Clone(s.counts), z, z+1), s.anchor)
	b := &planner{p, ctx, ss, s, z, closed, skeletons, make([]int, len(skeletons.counts))}
	if s.anchor == 0 {
		b.listSources()
	}
	b.findChildren(nil, nil, newLetter{}, s.counts[0], p.zs)
	return p
}

// placeStep is what a letter of the skeleton with its exponent adds to a place in the working array.
// Before it stand slot letters, which b.bases counts, and zs letters z.
func (b *planner) placeStep(slot, zs int, l newLetter) int {
	slot = max(0, slot-b.closed)
	exponents := binomial[slot+zs+l.zs][slot] - binomial[slot+zs][slot]
	return b.skeletons.rankStep(b.bases, b.inSkeleton(l.base))*b.perSkeleton() + exponents
}

// inSkeleton returns the number of a letter once z is left out.
func (b *planner) inSkeleton(letter int) int {
	if letter > b.z {
		return letter - 1
	}
	return letter
}

// listSources finds the words of the working array among those of a shape that is not anchored.
func (b *planner) listSources() {
	b.source = make([]uint32, b.skeletons.size*b.perSkeleton())
	places := make([]int, b.parent.size)
	tabulate(places, b.parent, func(seen []int, position, letter int) int {
		zs := seen[b.z]
		switch {
		case letter == b.z && position == 0: // such a word has no place
			return len(b.source)
		case letter == b.z:
			return binomial[position-1][zs+1]
		}
		copy(b.bases, seen[:b.z])
		copy(b.bases[b.z:], seen[b.z+1:])
		return b.placeStep(position-zs, zs, newLetter{base: letter})
	})
	for rank, place := range places {
		if place < len(b.source) {
			b.source[place] = uint32(rank)
		}
	}
}

// findChildren completes a content in every way, with new letters from next on. Of the old
// letter next.base there are bases left to use, and zs of z.
func (b *planner) findChildren(letters []newLetter, counts []int, next newLetter, bases, zs int) {
	// This old letter is used up, or is z itself: go on to the next, or finish.
	if bases == 0 || next.base == b.z {
		base := next.base + 1
		if base < len(b.parent.counts) {
			b.findChildren(letters, counts, newLetter{base: base}, b.parent.counts[base], zs)
		} else if zs == 0 {
			b.addChild(letters, counts)
		}
		return
	}
	if bases*next.zs > zs { // each base that is left takes at least next.zs letters z
		return
	}
	after := newLetter{next.base, next.zs + 1}
	for count := bases; count > 0; count-- {
		b.findChildren(append(letters, next), append(counts, count), after, bases-count, zs-count*next.zs)
	}
	b.findChildren(letters, counts, after, bases, zs)
}

// addChild adds a content, unless it is a power of one letter, which holds no Lie element.
func (b *planner) addChild(letters []newLetter, counts []int) {
	if len(counts) == 1 && counts[0] > 1 {
		return
	}
	fault.Check(b.ctx.Err())
	c := child{shape: b.shapes.of(counts), letters: slices.Clone(letters)}
	c.source = make([]uint32, c.shape.size)
	tabulate(c.source, c.shape, func(seen []int, slot, letter int) int {
		clear(b.bases)
		zs := 0
		for l, count := range seen {
			b.bases[b.inSkeleton(letters[l].base)] += count
			zs += count * letters[l].zs
		}
		return b.placeStep(slot, zs, letters[letter])
	})
	b.children = append(b.children, c)
}
