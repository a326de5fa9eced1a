package syntax

import (
	"bytes"
	"maps"
)

// SumReach is the advice for an index that stands outside its sum.
const SumReach = `a sum needs its range, and brackets around several summands, as in \sum_{i=1}^{3} (x_i^2 + x_i^4)`

// indexed reads ∑ or ∏. It reads the product that follows once for each value of the indices.
func (p *parser) indexed(t token) *Node {
	const mostSummands = 200_000
	defer p.nested()()
	p.rewind(t.end)
	body, assignments := p.indexRange(t)
	head := p.place(t.start, body)
	outer := p.indices
	p.indices = map[string]int{}
	maps.Copy(p.indices, outer)
	node, op := &Node{Kind: Sum, Args: []*Node{p.integer(t.start, 0)}}, byte('+')
	if t.kind == '∏' {
		node, op = &Node{Kind: Product, Args: []*Node{p.integer(t.start, 1)}}, '*'
	}
	for a := range assignments {
		p.summands++
		if p.summands > mostSummands {
			head.Raisef("the sums exceed the limit of %d summands", mostSummands)
		}
		p.rewind(body)
		maps.Copy(p.indices, a.values)
		if summand := p.product(); a.counts {
			node.Args = append(node.Args, summand)
		}
	}
	p.indices = outer
	p.rewind(p.peek(0).start) // what was looked at beyond the end has seen the index
	node.Generated = true
	node.Place, node.Ops = p.since(t.start), bytes.Repeat([]byte{op}, len(node.Args))
	return node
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
