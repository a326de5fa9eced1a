package syntax

import (
	"bytes"
	"iter"
	"maps"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// rangePattern matches the _{i=1}^{N-1} of a sum.
var rangePattern = pattern.New(`^\s*(?:\\limits)?_[{(]\s*([A-Za-z])\s*=([^{}()]+)[})]\s*\^(?:[{(]([^{}()]+)[})]|(\d+|[A-Za-z]))`)

// These match the ranges over particles: _i, _{i<j}, _{j \ne i}, _{i,j} and _{1 \le i < j \le N}.
var (
	particleRange = pattern.New(`^\s*(?:\\limits)?_(?:([a-z])|[{(]\s*(?:1\s*(?:\\leq?|≤|<=)\s*)?([a-z])\s*` +
		`(?:(<|>|\\neq?|≠|!=|,|\\lt|\\gt)\s*([a-z])\s*)?(?:(?:\\leq?|≤|<=)\s*[Nn]\s*)?[})])(?:\^(?:[Nn]\b|\{[Nn]\}))?`)
	relations = map[string]func(i, j int) bool{
		"<": less, `\lt`: less, ">": greater, `\gt`: greater, ",": func(int, int) bool { return true },
		`\ne`: differ, `\neq`: differ, "≠": differ, "!=": differ,
	}
)

func less(i, j int) bool    { return i < j }
func greater(i, j int) bool { return i > j }
func differ(i, j int) bool  { return i != j }

// SumReach is the advice for an index that stands outside its sum.
const SumReach = `a sum needs its range, and brackets around several summands, as in \sum_{i=1}^{3} (x_i^2 + x_i^4)`

// assignment gives the indices of one summand their values. One that does not count is read only to find its end.
type assignment struct {
	values map[string]int
	counts bool
}

// indexRange reads what follows ∑, and returns where the summand starts.
func (p *parser) indexRange(t token) (body int, all iter.Seq[assignment]) {
	if match := rangePattern().FindStringSubmatch(p.rest()); match != nil {
		head := p.place(t.start, p.at+len(match[0]))
		first, last := p.bound(head, match[2]), p.bound(head, match[3]+match[4])
		return head.End, func(yield func(assignment) bool) {
			for value := first; value <= max(first, last) && yield(assignment{map[string]int{match[1]: value}, value <= last}); value++ {
			}
		}
	}
	match := particleRange().FindStringSubmatch(p.rest())
	if match == nil || p.Particles == 0 {
		p.since(t.start).Raisef(`a sum needs its range, as in \sum_{i=1}^{3} x_i^2, or --particles; over all components write |x|^2 or p·x`)
	}
	first, second, holds := match[1]+match[2], match[4], relations[match[3]]
	values := func(index string) (from, to int) {
		if value, isOuter := p.indices[index]; isOuter && second != "" {
			return value, value
		}
		return 1, p.Particles
	}
	fromI, toI := values(first)
	fromJ, toJ := values(second)
	if second == "" {
		fromJ, toJ, holds = 1, 1, relations[","]
	}
	return p.at + len(match[0]), func(yield func(assignment) bool) {
		isEmpty := true
		for i := fromI; i <= toI; i++ {
			for j := fromJ; j <= toJ; j++ {
				if holds(i, j) {
					isEmpty = false
					if !yield(assignment{map[string]int{first: i, second: j}, true}) {
						return
					}
				}
			}
		}
		if isEmpty {
			yield(assignment{map[string]int{first: fromI, second: fromJ}, false})
		}
	}
}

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

var boundPattern = pattern.New(`^(\w+)([-+]\d+)?$`)

// bound reads an end of a range: a number, an outer index or a name that is set, perhaps plus a number.
func (p *parser) bound(head fault.Place, text string) int {
	if match := boundPattern().FindStringSubmatch(strings.Join(strings.Fields(text), "")); match != nil {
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
