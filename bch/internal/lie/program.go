package lie

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
)

// program is the whole elimination of a small anchored shape, as one list of additions in place.
// Nearly all steps of the recursion are on such shapes, and a few hundred of them serve for all.
// This holds for the Lyndon basis alone, where the next letter to eliminate is always the last.
type program struct {
	additions []modular.Addition
	members   []member
}

// member is a Lyndon word in the letters of a shape, and where a program leaves its coordinate.
type member struct {
	word  []uint8
	place int
}

// largestProgram is the size of the largest shape that has a program.
const largestProgram = 1 << 10

// program returns that of a shape, and records it on first use. Two workers may both do so, with equal results.
func (ss *shapes) program(ctx context.Context, s *shape) *program {
	if known := s.program.Load(); known != nil {
		return known
	}
	letters, places := make([][]uint8, len(s.counts)), make([]int, s.size)
	for l := range letters {
		letters[l] = []uint8{uint8(l)}
	}
	for rank := range places {
		places[rank] = rank
	}
	p := new(program)
	p.record(ctx, ss, s, letters, places)
	p.additions = scheduled(p.useful(s.size), s.size)
	s.program.Store(p)
	return p
}

// record follows eliminator.eliminate, with the places of the values in their stead.
func (p *program) record(ctx context.Context, ss *shapes, s *shape, letters [][]uint8, places []int) {
	if s.length == 1 {
		p.members = append(p.members, member{letters[0], places[0]})
		return
	}
	z := len(letters) - 1
	step := ss.plan(ctx, s, z)
	for skeleton := range slices.Chunk(places, step.perSkeleton()) {
		for _, a := range ss.unrolled(step.slots, step.zs) {
			to, from := a.Places()
			p.additions = append(p.additions, modular.NewAddition(skeleton[to], skeleton[from]))
		}
	}
	for _, c := range step.children {
		joined, part := make([][]uint8, len(c.letters)), make([]int, len(c.source))
		for i, l := range c.letters {
			joined[i] = slices.Concat(letters[l.base], slices.Repeat(letters[z], l.zs))
		}
		for i, at := range c.source {
			part[i] = places[at]
		}
		p.record(ctx, ss, c.shape, joined, part)
	}
}

// useful returns the additions that some coordinate depends on, found from the last one backwards.
func (p *program) useful(size int) (additions []modular.Addition) {
	needed := make([]bool, size)
	for _, m := range p.members {
		needed[m.place] = true
	}
	for _, a := range slices.Backward(p.additions) {
		if to, from := a.Places(); needed[to] {
			needed[from] = true
			additions = append(additions, a)
		}
	}
	slices.Reverse(additions)
	return additions
}

// run is eliminate by a program.
func (e *eliminator) run(p *program, b *lyndonBasis, letters []letter, values []modular.Pair) {
	e.fields.AddListed(values, p.additions)
	for _, m := range p.members {
		var word letter
		for _, l := range m.word {
			word = b.join(word, letters[l])
		}
		e.found = append(e.found, coordinate{word, values[m.place]})
	}
	const batch = 512
	if len(e.found) >= batch {
		e.store()
	}
}
