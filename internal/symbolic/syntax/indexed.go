package syntax

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/tuples"
)

// SumReach is the advice for an index that stands outside its sum.
const SumReach = `a sum needs its range, and brackets around several summands, as in \sum_{i=1}^{3} (x_i^2 + x_i^4)`

// Loop is a sum whose summand has been read once, with a stand-in for each index.
type Loop struct {
	// Range starts with the indices of the loops around this one, of which there are Outer.
	Range   tuples.Range
	Outer   int
	Summand *Node
	// WriteOut reads the same text as an ordinary sum. Only the outermost loop has it.
	WriteOut func() *Node
}

// While a summand is read once for all tuples, an index has a value beyond every real subscript. So the lexer needs
// no rules of its own for it: x_{i+1} is a name like x_5, from which StandIn recovers the i and the 1.
const standInUnit = 1_000_000_000_000

func standIn(index string) int { return int(index[0]) * standInUnit }

// StandIn reports whether a subscript stands for an index plus a shift. For one such as 2i, the index is no letter.
func StandIn(subscript string) (index string, shift int, ok bool) {
	value, err := strconv.Atoi(subscript)
	if err != nil || value < standInUnit/2 {
		return "", 0, false
	}
	letter := int(math.Round(float64(value) / standInUnit))
	return string(rune(letter)), value - letter*standInUnit, true
}

// indexed reads ∑ or ∏ with the product that follows.
func (p *parser) indexed(t token) *Node {
	defer p.nested()()
	for _, value := range p.Indices {
		if value >= largestBound {
			p.since(t.start).Raisef("a loop cannot hold a setting with a sum of its own")
		}
	}
	switch {
	case p.loop != nil && !p.startsBelowZero(t):
		return p.asLoop(t)
	case p.LoopsFrom == 0 || p.isSampling || p.startsBelowZero(t):
		return p.writtenOut(t)
	}
	// What cannot be read once for all tuples is read for each, which also finds any true error.
	var node *Node
	attempt := p.copy()
	if fault.Try(func() { node = attempt.asLoop(t) }) != nil || attempt.longestLoop < p.LoopsFrom {
		return p.writtenOut(t)
	}
	if len(p.indices) > 0 { // each of many loops keeps its own list of the particles
		for _, index := range node.Loop.Range.Tight() {
			p.summands += index.Last - index.First + 1
		}
		p.checkSummands(p.place(t.start, attempt.at), 0)
	}
	before := p.copy()
	node.Loop.WriteOut = func() *Node { return before.copy().writtenOut(t) }
	p.isSampling = true
	samples := p.writtenOut(t)
	p.isSampling = false
	node.Args = samples.Args[1:]
	return node
}

// startsBelowZero finds a sum such as that over periodic images. It numbers no particles, and so is no loop.
func (p *parser) startsBelowZero(t token) bool {
	_, indices := p.copy().indexRange(t)
	return len(indices) > 0 && indices[len(indices)-1].First < 0
}

// copy returns a parser at the same place, which has seen no loop.
func (p *parser) copy() *parser {
	other := new(*p)
	other.queue, other.warnings, other.longestLoop = slices.Clone(p.queue), nil, 0
	return other
}

// within reads the summand for these values of the indices.
func (p *parser) within(body sumBody, indices tuples.Range, values []int) *Node {
	outer, outerOfBodies := p.indices, p.ofBodies
	p.ofBodies += body.ofBodies
	p.indices = map[string]int{}
	maps.Copy(p.indices, outer)
	for slot, index := range indices {
		p.indices[index.Name] = values[slot]
	}
	p.rewind(body.start)
	start, sign := p.peek(0).start, p.sign()
	summand := p.product()
	if sign == '-' {
		summand = &Node{Kind: Sum, Place: p.since(start), Args: []*Node{summand}, Ops: []byte{sign}}
	}
	p.indices, p.ofBodies = outer, outerOfBodies
	p.rewind(p.peek(0).start) // what was looked at beyond the end has seen the index
	return summand
}

func (p *parser) asLoop(t token) *Node {
	outer := p.loop
	body, indices := p.indexRange(t)
	if t.kind == '∏' || len(indices) == len(outer) {
		p.since(t.start).Raisef("this is no loop")
	}
	values := make([]int, len(indices))
	for slot, index := range indices {
		values[slot] = standIn(index.Name)
	}
	p.longestLoop = max(p.longestLoop, indices.Count())
	p.loop = indices
	loop := &Loop{Range: indices, Outer: len(outer), Summand: p.within(body, indices, values)}
	p.loop = outer
	return &Node{Kind: Looped, Place: p.since(t.start), Loop: loop}
}

// writtenOut reads the summand once for each tuple or, for a sample, for the first and the last.
func (p *parser) writtenOut(t token) *Node {
	body, indices := p.indexRange(t)
	head := p.place(t.start, body.start)
	indices, isIndependent := indices.From(len(p.loop))
	if !isIndependent {
		head.Raisef("the range of this sum depends on the loop around it")
	}
	node, op := &Node{Kind: Sum, Args: []*Node{p.integer(t.start, 0)}}, byte('+')
	if t.kind == '∏' {
		node, op = &Node{Kind: Product, Args: []*Node{p.integer(t.start, 1)}}, '*'
	}
	var first, last []int
	head.Guard(func() { first, last = indices.Ends() })
	all := indices.All()
	switch {
	case first == nil: // the summand is read only to find its end
		for _, index := range indices {
			first = append(first, index.First)
		}
		wasSkipping := p.isSkipping
		p.isSkipping = true
		p.within(body, indices, first)
		p.isSkipping = wasSkipping
	case p.isSampling:
		all = slices.Values([][]int{first, last})
	default:
		p.checkSummands(head, indices.Count())
	}
	for values := range all {
		p.summands++
		node.Args = append(node.Args, p.within(body, indices, values))
	}
	node.Generated = true
	node.Place, node.Ops = p.since(t.start), bytes.Repeat([]byte{op}, len(node.Args))
	return node
}

func (p *parser) checkSummands(at fault.Place, more int) {
	if p.summands+more > limit.Summands {
		at.Raisef("the sums exceed the limit of %d summands that are written out", limit.Summands)
	}
}

// rewind makes the lexer go on from this place.
func (l *lexer) rewind(to int) {
	l.at, l.queue, l.lettered, l.previous = to, l.queue[:0], 0, '+'
}

// isIndex reports whether a sum that is being read runs over this name.
func (l *lexer) isIndex(name string) bool {
	_, ok := l.indices[name]
	return ok
}
