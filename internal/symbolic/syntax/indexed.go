package syntax

import (
	"bytes"
	"maps"
	"regexp"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// rangePattern matches the _{i=1}^{N-1} of a sum.
var rangePattern = regexp.MustCompile(`^\s*(?:\\limits)?_[{(]\s*([A-Za-z])\s*=([^{}()]+)[})]\s*\^(?:[{(]([^{}()]+)[})]|(\d+|[A-Za-z]))`)

// indexed reads ∑ or ∏ over a stated range. It reads the product that follows once for each value of the index.
func (p *parser) indexed(t token) *Node {
	const mostSummands = 200_000
	defer p.nested()()
	p.rewind(t.end)
	match := rangePattern.FindStringSubmatch(p.rest())
	if match == nil {
		p.since(t.start).Raisef(`a sum needs its range, as in \sum_{i=1}^{3} x_i^2; over all components write |x|^2 or p·x`)
	}
	body := p.at + len(match[0])
	head := p.place(t.start, body)
	index, first, last := match[1], p.bound(head, match[2]), p.bound(head, match[3]+match[4])

	outer := p.indices
	p.indices = map[string]int{}
	maps.Copy(p.indices, outer)
	node, op := &Node{Kind: Sum, Args: []*Node{p.integer(t.start, 0)}}, byte('+')
	if t.kind == '∏' {
		node, op = &Node{Kind: Product, Args: []*Node{p.integer(t.start, 1)}}, '*'
	}
	// An empty range is read once all the same, to find its end.
	for value := first; value <= max(first, last); value++ {
		p.summands++
		if p.summands > mostSummands {
			head.Raisef("the sums exceed the limit of %d summands", mostSummands)
		}
		p.rewind(body)
		p.indices[index] = value
		if summand := p.product(); value <= last {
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

var boundPattern = regexp.MustCompile(`^(\w+)([-+]\d+)?$`)

// bound reads an end of a range: a number, an outer index or a name that is set, perhaps plus a number.
func (p *parser) bound(head fault.Place, text string) int {
	if match := boundPattern.FindStringSubmatch(strings.Join(strings.Fields(text), "")); match != nil {
		shift, _ := strconv.Atoi(match[2])
		value, err := strconv.Atoi(match[1])
		ok := err == nil
		if !ok {
			value, ok = p.indices[match[1]]
		}
		if !ok && p.Count != nil {
			value, ok = p.Count(match[1])
		}
		if ok && value < 1<<30 && shift < 1<<30 && value+shift >= 0 {
			return value + shift
		}
	}
	head.Raisef("the range of a sum ends in whole numbers from 0, or in names that are set to them, and %s is neither", text)
	return 0
}

// isIndex reports whether a sum that is being read runs over this name.
func (l *lexer) isIndex(name string) bool {
	_, ok := l.indices[name]
	return ok
}
