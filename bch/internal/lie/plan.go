package lie

import (
	"context"
	"math/bits"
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
	slots, zs int      // m, and the sum of the exponents
	source    []uint32 // the rank of each word of the working array; nil if they agree
	children  []child
}

// child is a group of words in the new letters a·z^k that have the same content.
type child struct {
	shape   *shape
	letters []newLetter
	source  []uint32 // the place of each of its words in the working array
}

// newLetter is the old letter base, bracketed zs times with z.
type newLetter struct{ base, zs int }

// content is a multiset of new letters with k > 0, and a state of the automaton that sorts words by it.
type content struct {
	codes []int // sorted; a code is base·(zs+1) + k
	next  []*content
	local []uint8 // the child's letter for each code, once the content is complete
	child int
}

// planner is a plan in the making.
type planner struct {
	*plan
	shapes   *shapes
	counts   []int // of the letters of the shape, with none of z
	contents map[string]*content
}

// plan returns the plan that eliminates letter z from a shape. It keeps the small ones, which come up again and again.
func (ss *shapes) plan(ctx context.Context, s *shape, z int) *plan {
	if p := s.plans[z].Load(); p != nil {
		return p
	}
	p := ss.makePlan(ctx, s, z)
	const largestKept = 1 << 20
	if s.size <= largestKept && ss.room.Add(-int64(s.size)) >= 0 {
		s.plans[z].Store(p)
	}
	return p
}

// makePlan walks through the working array once, and files each word in its child.
// A new letter a·z^k has the code a·stride + k, so bases[i] + exponents[i] is letter i of the new word.
func (ss *shapes) makePlan(ctx context.Context, s *shape, z int) *plan {
	b := &planner{plan: &plan{slots: s.length - s.counts[z], zs: s.counts[z]}, shapes: ss, counts: slices.Clone(s.counts), contents: map[string]*content{}}
	b.counts[z] = 0
	skeletons := ss.of(slices.Delete(slices.Clone(s.counts), z, z+1))
	perSkeleton := binomial[b.slots+b.zs-1][b.zs]
	if !s.anchored {
		b.source = make([]uint32, skeletons.size*perSkeleton)
	}
	empty, stride := b.content(nil), b.zs+1
	exponents, bases := make([]int, b.slots+1), make([]int, b.slots)
	var masks [64]uint64
	skeletons.words(func(skeleton []uint8) {
		for i, l := range skeleton {
			bases[i] = int(l) * stride
			if int(l) >= z {
				bases[i] += stride
			}
		}
		clear(exponents)
		exponents[0] = b.zs
		first := skeletons.rankOf(skeleton) * perSkeleton
		for at := first; at < first+perSkeleton; at++ {
			if at&0xfffff == 0xfffff {
				fault.Check(ctx.Err())
			}
			if b.source != nil {
				b.source[at] = uint32(s.rank(interleave(masks[:len(s.counts)], bases, exponents, stride, z)))
			}
			if !s.anchored || startsWithLeast(bases, exponents) {
				b.file(empty, bases, exponents, at, &masks)
			}
			// The next exponents in colexicographic order: (2,0,0), (1,1,0), (0,2,0), (1,0,1), …
			i := 0
			for exponents[i] == 0 {
				i++
			}
			moved := exponents[i]
			exponents[i] = 0
			exponents[i+1]++
			exponents[0] = moved - 1
		}
	})
	return b.plan
}

// interleave sets the masks of the word with this skeleton and these exponents.
func interleave(masks []uint64, bases, exponents []int, stride, z int) []uint64 {
	clear(masks)
	at := 0
	for i, base := range bases {
		masks[base/stride] |= 1 << at
		masks[z] |= (1<<exponents[i] - 1) << (at + 1)
		at += 1 + exponents[i]
	}
	return masks
}

// startsWithLeast reports whether the new word is anchored too: a Lyndon word starts with its least letter.
func startsWithLeast(bases, exponents []int) bool {
	first := exponents[0]
	if first == 0 {
		return true
	}
	for i, base := range bases {
		if base+exponents[i] < first {
			return false
		}
	}
	return true
}

// file enters the word at this place of the working array in its child.
func (b *planner) file(c *content, bases, exponents []int, at int, masks *[64]uint64) {
	// The exponents follow no pattern, so those above zero are picked out without a branch.
	raised := uint64(0)
	for i, k := range exponents[:len(bases)] {
		raised |= uint64(-k) >> 63 << (i & 63)
	}
	for ; raised != 0; raised &= raised - 1 {
		i := bits.TrailingZeros64(raised)
		code := bases[i] + exponents[i]
		if c.next[code] == nil {
			c.next[code] = b.content(append(slices.Clone(c.codes), code))
		}
		c = c.next[code]
	}
	if c.local == nil {
		b.complete(c)
	}
	if c.child < 0 {
		return
	}
	target := &b.children[c.child]
	used := masks[:len(target.letters)]
	clear(used)
	for i, base := range bases {
		used[c.local[base+exponents[i]]] |= 1 << (i & 63)
	}
	target.source[target.shape.rank(used)] = uint32(at)
}

// content returns the one state for a multiset of codes, whatever the order in which they were met.
func (b *planner) content(codes []int) *content {
	slices.Sort(codes)
	key := make([]byte, 0, 64)
	for _, code := range codes {
		key = append(key, byte(code), byte(code>>8))
	}
	c := b.contents[string(key)]
	if c == nil {
		c = &content{codes: codes}
		total := 0
		for _, code := range codes {
			total += code % (b.zs + 1)
		}
		if total < b.zs {
			c.next = make([]*content, len(b.counts)*(b.zs+1))
		}
		b.contents[string(key)] = c
	}
	return c
}

// complete gives a content its child, unless it is a power of one letter, which holds no Lie element.
func (b *planner) complete(c *content) {
	stride := b.zs + 1
	perCode := make([]int, len(b.counts)*stride)
	for l, count := range b.counts {
		perCode[l*stride] = count
	}
	for _, code := range c.codes {
		perCode[code]++
		perCode[code/stride*stride]--
	}
	var target child
	var counts []int
	c.local, c.child = make([]uint8, len(perCode)), -1
	for code, count := range perCode {
		if count > 0 {
			c.local[code] = uint8(len(counts))
			counts, target.letters = append(counts, count), append(target.letters, newLetter{code / stride, code % stride})
		}
	}
	if len(counts) > 1 || counts[0] == 1 {
		target.shape = b.shapes.of(counts)
		target.source = make([]uint32, target.shape.size)
		c.child, b.children = len(b.children), append(b.children, target)
	}
}
