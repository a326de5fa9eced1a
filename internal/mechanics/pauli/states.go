package pauli

import (
	"context"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Reduced is a formula in the basis of a frame.
type Reduced struct {
	*Frame
	stages   []Stage
	terms    []*Sum
	whole    *Sum
	commutes []bool // the strings of each term, which then acts by rotations
	// Constant is the multiple of the identity. It turns the steps and the true state alike, so both run without it.
	Constant float64
}

// Reduced returns nil if a block has more qubits than a state may have.
func (f *Formula) Reduced() *Reduced { return f.reducedAfter(nil) }

// FromBits returns the block of the basis state in which these sites are 1, and that state. It reports false if
// the block is too large.
func (f *Formula) FromBits(isOne func(site int) bool) (_ *States, state []complex128, ok bool) {
	var zs []String
	var ones uint64
	for qubit, site := range f.Sites[:min(len(f.Sites), nearSites)] {
		zs = append(zs, String{z: 1 << qubit})
		if isOne(site) {
			ones |= 1 << qubit
		}
	}
	r := f.reducedAfter(zs)
	if r == nil {
		return nil, nil, false
	}
	number, space := r.basisState(ones), Space{Frame: r.Frame, Qubits: r.Moved()}
	state = make([]complex128, space.Size())
	within := number % uint64(space.Size())
	space.fixed, state[within] = number-within, 1
	return r.On(space), state, true
}

func (f *Formula) reducedAfter(first []String) *Reduced {
	whole := f.Hamiltonian()
	r := &Reduced{Frame: NewFrame(slices.Concat(first, whole.Strings), limit.StateQubits)}
	if r.Frame == nil {
		return nil
	}
	// Weights that miss their sum of one leave a phase, which is one more stage.
	phase, constants := new(Sum), make([]*Sum, len(f.Terms))
	for i, term := range f.Terms {
		var rest *Sum
		constants[i], rest = term.withoutIdentity()
		r.terms, r.commutes = append(r.terms, r.reduceSum(rest)), append(r.commutes, term.Commutes())
		phase.addScaled(dd.Of(-1), constants[i])
	}
	for _, stage := range f.Stages {
		phase.addScaled(stage.Weight, constants[stage.Term])
	}
	r.stages = append(slices.Clone(f.Stages), Stage{Term: len(r.terms), Weight: dd.Of(1)})
	r.terms, r.commutes = append(r.terms, phase), append(r.commutes, true)
	constant, rest := whole.withoutIdentity()
	r.whole = r.reduceSum(rest)
	for _, value := range constant.Values {
		r.Constant = value.Hi
	}
	return r
}

func (s *Sum) withoutIdentity() (constant, rest *Sum) {
	constant, rest = new(Sum), &Sum{slack: s.slack}
	for i, p := range s.Strings {
		part := rest
		if p.IsIdentity() {
			part = constant
		}
		part.Strings, part.Values = append(part.Strings, p), append(part.Values, s.Values[i])
	}
	return constant, rest
}

func (f *Frame) reduceSum(s *Sum) *Sum {
	reduced := &Sum{Strings: slices.Clone(s.Strings), Values: slices.Clone(s.Values), slack: s.slack}
	for i, p := range s.Strings {
		var isNegative bool
		reduced.Strings[i], isNegative = f.Reduce(p)
		if isNegative {
			reduced.Values[i] = s.Values[i].Neg()
		}
	}
	return reduced
}

// States runs a formula on the states of a space.
type States struct {
	Space
	formula *Reduced
	// Hamiltonian is the sum of the terms, without the Constant.
	Hamiltonian *Operator
	Constant    float64
	inexact     map[int]*Operator // the terms whose strings do not commute
}

// On takes a space of the formula's own frame.
func (r *Reduced) On(space Space) *States {
	s := &States{Space: space, formula: r, Constant: r.Constant, inexact: map[int]*Operator{}}
	s.Hamiltonian = space.operator(r.whole)
	for i, term := range r.terms {
		if !r.commutes[i] {
			s.inexact[i] = space.operator(term)
		}
	}
	return s
}

func (s Space) operator(reduced *Sum) *Operator {
	o := &Operator{Space: s}
	for i, p := range reduced.Strings {
		o.addReduced(p, complex(reduced.Values[i].Hi, 0))
	}
	return o
}

// rotation is exp(−i·angle·p) = cos − i·sin·p.
type rotation struct {
	cos float64
	action
}

// factor is a part of a step: rotations, and then perhaps a term that is none, for a time.
type factor struct {
	rotations []rotation
	term      int // or −1
	time      float64
}

// factors returns those of a step. Those of its inverse are the stages in reverse, for −h.
func (r *Reduced) factors(space Space, stages []Stage, h float64) (factors []factor) {
	const minusI = 3
	var rotations []rotation
	for _, stage := range stages {
		time, term := stage.Weight.Hi*h, r.terms[stage.Term]
		if !r.commutes[stage.Term] {
			factors, rotations = append(factors, factor{rotations, stage.Term, time}), nil
			continue
		}
		for i, p := range term.Strings {
			sin, cos := math.Sincos(time * term.Values[i].Hi)
			rotations = append(rotations, rotation{cos, space.action(p, sin, minusI)})
		}
	}
	return append(factors, factor{rotations: rotations, term: -1})
}

// rotate applies rotations to a state in place. The spare one has the same length.
func rotate(state, spare []complex128, rotations []rotation) {
	from, to := state, spare
	for _, r := range rotations {
		mix(to, from, from, r.cos, r.action)
		from, to = to, from
	}
	if len(rotations)%2 == 1 {
		copy(state, from)
	}
}

// Map changes a state in place. It is for one goroutine.
type Map func(state []complex128)

// Step returns the product of the stages.
func (s *States) Step(ctx context.Context, h float64) Map { return s.product(ctx, s.formula.stages, h) }

// StepBack returns the inverse of Step.
func (s *States) StepBack(ctx context.Context, h float64) Map {
	stages := slices.Clone(s.formula.stages)
	slices.Reverse(stages)
	return s.product(ctx, stages, -h)
}

func (s *States) product(ctx context.Context, stages []Stage, h float64) Map {
	factors, spare := s.formula.factors(s.Space, stages, h), make([]complex128, s.Size())
	return func(state []complex128) {
		for _, f := range factors {
			fault.Check(ctx.Err())
			rotate(state, spare, f.rotations)
			if f.term >= 0 {
				s.inexact[f.term].Evolve(ctx, state, f.time)
			}
		}
	}
}

// StepOperations is the work of Step on one state.
func (s *States) StepOperations(h float64) (operations float64) {
	for _, stage := range s.formula.stages {
		if o := s.inexact[stage.Term]; o != nil {
			operations += o.Operations(stage.Weight.Hi * h)
		} else {
			operations += float64(len(s.formula.terms[stage.Term].Strings)) * s.Pass()
		}
	}
	return operations
}
