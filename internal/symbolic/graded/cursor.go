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
	depth, guess := len(c.frames), int32(0)
	for depth > 0 && rank-c.frames[depth-1].low >= c.frames[depth-1].high-c.frames[depth-1].low {
		depth--
		if guess = c.frames[depth].block + 1; rank < c.frames[depth].low {
			guess -= 2
		}
	}
	frames, powers := c.frames[:depth], c.powers[:depth]
	at, base, end := c.top, uint32(0), uint32(c.classes[c.top].size)
	if depth > 0 {
		last := &frames[depth-1]
		at, base, end = c.classes[last.class].blocks[last.block].rest, last.low, last.high
	}
	for ; at != 0; guess = 0 {
		blocks := c.classes[at].blocks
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

// find returns the block that holds a rank.
func find(blocks []block, rank uint32, guess int32) int32 {
	if blocks[guess].start <= rank && (int(guess)+1 == len(blocks) || rank < blocks[guess+1].start) {
		return guess
	}
	return int32(sort.Search(len(blocks), func(i int) bool { return blocks[i].start > rank })) - 1
}
