package graded

import "sort"

// Cursor finds the monomials of one degree by their ranks. That is quick for a rank near the one before.
type Cursor struct {
	classes []class
	top     int32
	// For each factor, the number of its power and its block.
	powers []int32
	frames []frame
}

// frame is a block, with the ranks that it spans.
type frame struct {
	low, high    uint32
	class, block int32
}

// Cursor returns one for a degree that has monomials. It is for one goroutine.
func (n *Numbering) Cursor(d Degree) *Cursor {
	return &Cursor{classes: n.classes, top: *n.place(d) - 1}
}

// At returns the factors of a monomial, by their numbers in Powers. The next call overwrites them.
func (c *Cursor) At(rank uint32) []int32 {
	// The factors whose blocks hold this rank too stay, and the first other one is most likely a neighbour.
	depth, guess, isFalling := len(c.frames), int32(0), false
	for depth > 0 && rank-c.frames[depth-1].low >= c.frames[depth-1].high-c.frames[depth-1].low {
		depth--
		guess, isFalling = c.frames[depth].block+1, rank < c.frames[depth].low
		if isFalling {
			guess -= 2
		}
	}
	frames, powers := c.frames[:depth], c.powers[:depth]
	at, base, end := c.top, uint32(0), uint32(c.classes[c.top].size)
	if depth > 0 {
		last := &frames[depth-1]
		at, base, end = c.classes[last.class].blocks[last.block].rest, last.low, last.high
	}
	for at != 0 {
		blocks := c.classes[at].blocks
		if len(frames) > depth { // behind a new factor, the rest starts again from one end
			guess = 0
			if isFalling {
				guess = int32(len(blocks)) - 1
			}
		}
		guess = find(blocks, rank-base, guess)
		b := blocks[guess]
		if int(guess)+1 < len(blocks) {
			end = base + min(end-base, blocks[guess+1].start)
		}
		frames, powers = append(frames, frame{base + b.start, end, at, guess}), append(powers, b.power)
		at, base = b.rest, base+b.start
	}
	c.frames, c.powers = frames, powers
	return powers
}

// find returns the block that holds a rank. It is mostly near the guess, since few monomials are left out.
func find(blocks []block, rank uint32, guess int32) int32 {
	const near = 8
	for range near {
		switch {
		case blocks[guess].start > rank:
			guess--
		case int(guess)+1 < len(blocks) && blocks[guess+1].start <= rank:
			guess++
		default:
			return guess
		}
	}
	return int32(sort.Search(len(blocks), func(i int) bool { return blocks[i].start > rank })) - 1
}

// End returns the rank at which the monomials end that start with the same factors as the last one, up to a place.
func (c *Cursor) End(place int) uint32 { return c.frames[place].high }
