package codegen

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// A program with sums has a few instructions for each particle around them, as for Σ pᵢ·vᵢ. Written one by one they
// would swamp the reader and the compiler. So they are cut into small pieces, of which the like ones become a loop.
// A value that more than one piece needs is kept in an array. A long chain of additions becomes one piece for each
// term, which adds to its place. The code then goes in stages: some pieces, and the sums that they make ready.

// staged cuts a piece that holds sums, and orders the parts.
type staged struct {
	*stepper
	piece
	array string // of the values that pass between the parts
	size  int    // of that array

	uses, terms []int // of each instruction; the terms are those of the additions that only it needs
	kept        map[program.Node]value
	parts       map[moment][]piece
	nests       map[int][]boundSum // by stage
}

// moment orders the parts: by the sums that must come before, and then by the pieces.
type moment struct{ stage, depth int }

func compareMoments(a, b moment) int { return cmp.Or(a.stage-b.stage, a.depth-b.depth) }

func later(a, b moment) moment { return slices.MaxFunc([]moment{a, b}, compareMoments) }

// value is a place, and the moment from which it may be read.
type value struct {
	place
	ready moment
}

// term is an instruction whose value goes to a store.
type term struct {
	at program.Node
	store
}

const (
	assigning = "%s = %s"
	adding    = "%s += %s"
	// mostTermsInPiece is the length from which a chain of additions is cut.
	mostTermsInPiece = 8
)

func (s store) adds() bool { return strings.Contains(s.format, "+=") }

// opposite subtracts where the store adds, and adds where it subtracts.
func (s store) opposite() store {
	if s.adds() {
		return store{s.place, strings.Replace(s.format, "+=", "-=", 1)}
	}
	return store{s.place, strings.Replace(s.format, "-=", "+=", 1)}
}

// withSums writes a piece that holds sums. A store that adds may come early, so no input may be its place.
func (s *stepper) withSums(p piece) {
	c := &staged{stepper: s, piece: p, array: s.newVariable()}
	c.kept, c.parts, c.nests = map[program.Node]value{}, map[moment][]piece{}, map[int][]boundSum{}
	c.count()
	s.isPiecewise = slices.ContainsFunc(p.code.Code, program.Instruction.IsPiecewise)
	var added []term
	for i, to := range p.stores {
		if to.adds() {
			added = c.flatten(added, term{p.code.Outputs[i], to})
		}
	}
	for _, t := range c.bindSums(added) {
		c.schedule(t)
	}
	var last []piece
	for i, to := range p.stores {
		if to.format != dropped && !to.adds() {
			copied := &program.Program{Code: []program.Instruction{{Op: program.Input}}, Outputs: []program.Node{0}}
			last = append(last, piece{copied, []place{c.own(p.code.Outputs[i]).place}, []store{to}})
		}
	}
	c.write()
	s.pieces(last)
}

func (c *staged) write() {
	if c.size > 0 {
		c.zeros(c.array, c.size)
	}
	stage := 0
	for _, when := range slices.SortedFunc(maps.Keys(c.parts), compareMoments) {
		for ; stage < when.stage; stage++ {
			c.sums(c.nests[stage])
		}
		c.pieces(c.parts[when])
	}
	for ; stage < len(c.code.Sums); stage++ {
		c.sums(c.nests[stage])
	}
}

func (c *staged) count() {
	code := c.code.Code
	c.uses, c.terms = make([]int, len(code)), make([]int, len(code))
	for i, at := range c.code.Outputs {
		if c.stores[i].format != dropped {
			c.uses[at]++
		}
	}
	for at, in := range slices.Backward(code) {
		if c.uses[at] == 0 {
			continue
		}
		first, second := in.Operands()
		operands := []program.Node{first, second}
		if in.Op == program.Loop {
			for _, port := range c.code.Sums[in.A].Inputs {
				operands = append(operands, port.Nodes...)
			}
		}
		for _, operand := range operands {
			if operand != program.Zero {
				c.uses[operand]++
			}
		}
	}
	for at, in := range code {
		c.terms[at] = 1
		if in.Op == program.Add || in.Op == program.Sub {
			c.terms[at] = c.ownTerms(in.A) + c.ownTerms(in.B)
		}
	}
}

func (c *staged) ownTerms(at program.Node) int {
	if c.uses[at] > 1 {
		return 1
	}
	return c.terms[at]
}

// negated returns the value of which an instruction is the negative, if it is one.
func negated(code *program.Program, at program.Node) (_ program.Node, ok bool) {
	isMinusOne := func(at program.Node) bool {
		return code.Code[at].Op == program.Constant && code.Constants[code.Code[at].A].Cmp(big.NewRat(-1, 1)) == 0
	}
	switch in := code.Code[at]; {
	case in.Op == program.Mul && isMinusOne(in.A):
		return in.B, true
	case in.Op == program.Mul && isMinusOne(in.B):
		return in.A, true
	}
	return at, false
}

// flatten appends the terms of a value, as far as nothing else needs their partial sums.
func (c *staged) flatten(list []term, t term) []term {
	if c.uses[t.at] > 1 {
		return append(list, t)
	}
	return c.open(list, t)
}

func (c *staged) open(list []term, t term) []term {
	switch in := c.code.Code[t.at]; in.Op {
	case program.Add:
		return c.flatten(c.flatten(list, term{in.A, t.store}), term{in.B, t.store})
	case program.Sub:
		return c.flatten(c.flatten(list, term{in.A, t.store}), term{in.B, t.opposite()})
	}
	if positive, ok := negated(c.code, t.at); ok {
		return c.flatten(list, term{positive, t.opposite()})
	}
	return append(list, t)
}

func (c *staged) newPlace() place {
	c.size++
	return place{c.array, c.size - 1}
}

// keep returns the place of a value, and schedules what computes it.
func (c *staged) keep(at program.Node) value {
	if in := c.code.Code[at]; in.Op == program.Input {
		return value{place: c.piece.inputs[in.A]}
	}
	if _, ok := c.kept[at]; ok {
		return c.kept[at]
	}
	v := value{place: c.newPlace()}
	if c.terms[at] <= mostTermsInPiece {
		v.ready = c.compute(term{at, store{v.place, assigning}}, at)
	} else {
		for _, t := range c.open(nil, term{at, store{v.place, adding}}) {
			v.ready = later(v.ready, c.schedule(t))
		}
	}
	c.kept[at] = v
	return v
}

// own puts a value in a new place of the array.
func (c *staged) own(at program.Node) value {
	to := c.newPlace()
	return value{to, c.schedule(term{at, store{to, assigning}})}
}

// schedule adds the piece for a term, and returns the moment after it.
func (c *staged) schedule(t term) moment { return c.compute(t, program.Zero) }

// compute is schedule with one instruction that the piece computes itself, even if others need it too.
func (c *staged) compute(t term, root program.Node) moment {
	part, when := piece{code: &program.Program{Constants: c.code.Constants}, stores: []store{t.store}}, moment{}
	var copied func(at program.Node) program.Node
	copied = func(at program.Node) program.Node {
		in := c.code.Code[at]
		isShared := c.uses[at] > 1 || c.terms[at] > mostTermsInPiece
		switch first, second := in.Operands(); {
		case in.Op == program.Constant:
		case in.Op == program.Input || in.Op == program.Result || isShared && at != root:
			v := c.keep(at)
			in = program.Instruction{Op: program.Input, A: int32(len(part.inputs))}
			part.inputs, when = append(part.inputs, v.place), later(when, v.ready)
		case second != program.Zero:
			in.A, in.B = copied(first), copied(second)
		case in.Op == program.Mul: // a square
			in.A = copied(first)
			in.B = in.A
		default:
			in.A = copied(first)
		}
		part.code.Code = append(part.code.Code, in)
		return program.Node(len(part.code.Code) - 1)
	}
	part.code.Outputs = []program.Node{copied(t.at)}
	c.parts[when] = append(c.parts[when], part)
	return moment{when.stage, when.depth + 1}
}
