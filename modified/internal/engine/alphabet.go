package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// alphabet holds the generators that some powers of h can hold, in printing order, and what the operators make of each.
// Trees are too many to be generators of the ring, so a forest holds them. They follow the others.
type alphabet struct {
	gens    []*ring.Gen
	trees   *ring.Forest
	degrees []graded.Degree
	// spans says where the rules of each letter are, and constants holds those of the constants.
	spans     [][2]uint32
	rules     []letterRule
	constants []letterRule
	shifts    []shift
}

// letterRule is a rule of the library in letters: for each time that its letter stands in a monomial, it adds
// coef times the monomial times a shift. A tree is also replaced by another one.
type letterRule struct {
	tree  int32 // that takes the place of the letter if that is one, and else joins the product; or noTree
	shift uint16
	coef  int16 // times the denominator of the operator
}

const noTree = -1

// shift is a product of letters other than trees, which belongs to one operator.
type shift struct {
	operator int
	mono     ring.Mono
	factors  []graded.Factor
	degree   graded.Degree
	// isShared says that it lowers no letter, so that the rules of several may lead to the same monomial.
	isShared bool
}

// speller finds an alphabet. Until that is sorted, the trees are numbered as they come.
type speller struct {
	ctx       context.Context
	operators []Operator
	scales    []ring.Rat // the denominator of each operator
	grading   graded.Grading

	alphabet
	treeDegrees []graded.Degree
	treeSpans   [][2]uint32
	genSpans    map[*ring.Gen][2]uint32
	shiftsMutex sync.Mutex
	shiftPlaces map[shiftKey]uint16
}

type shiftKey struct {
	operator int
	mono     ring.Mono
}

// errNotSpelt is raised for coefficients that are too long for a letterRule.
var errNotSpelt = errors.New("the rules do not fit an alphabet")

// spell finds the letters power by power: each is the image of one that came a power before.
// It calls check with a low estimate of the number of trees at the end.
func spell(
	ctx context.Context, operators []Operator, seeds []ring.Poly, grading graded.Grading, order int, check sizeCheck,
) *alphabet {
	s := &speller{ctx: ctx, operators: operators, grading: grading}
	s.trees, s.genSpans, s.shiftPlaces = ring.NewForest(), map[*ring.Gen][2]uint32{}, map[shiftKey]uint16{}
	for i, seed := range seeds {
		s.scales = append(s.scales, ring.FromBig(new(big.Rat).SetInt(seed.Denominator())))
		for _, g := range seed.Gens() {
			s.meet(g)
		}
		s.constants = append(s.constants, s.rulesOf(i, operators[i].Constant, "")...)
	}
	doneGens := 0
	for n := range order {
		gens, trees, earlier := len(s.gens), s.trees.Len(), len(s.treeSpans)
		for _, g := range s.gens[doneGens:gens] {
			first := len(s.rules)
			for i, op := range operators {
				s.rules = append(s.rules, s.rulesOf(i, op.Derivative(g), g.Mono(-1))...)
			}
			s.genSpans[g] = [2]uint32{uint32(first), uint32(len(s.rules))}
		}
		doneGens = gens
		s.growTrees(work.Begin(ctx, fmt.Sprintf("finding the trees of h^%d", n+1), trees-earlier), trees)
		const fewest, treeBytes = 2000, 250 // fewer trees show no trend
		if now := float64(s.trees.Len()); now > fewest {
			final := now * math.Pow(now/float64(trees), float64(order-1-n))
			check(final, final*treeBytes)
		}
	}
	return s.sorted()
}

// meet enters a generator, and returns its number if it is a tree.
func (s *speller) meet(g *ring.Gen) (tree int32) {
	if g.Kind == ring.KindTree {
		shape := ring.AppendShape(nil, g.Head, slices.Clone(g.Edges))
		return s.meetTree(shape, shape.Hash(), s.grading.Of(g))
	}
	if !slices.Contains(s.gens, g) {
		s.gens = append(s.gens, g)
	}
	return noTree
}

func (s *speller) meetTree(shape ring.Shape, hash uint32, degree graded.Degree) int32 {
	number := s.trees.Add(shape, hash)
	if number == len(s.treeDegrees) {
		s.treeDegrees = append(s.treeDegrees, degree)
	}
	return int32(number)
}

// rulesOf returns those for the terms of an image, each times a monomial.
func (s *speller) rulesOf(operator int, image ring.Poly, times ring.Mono) (rules []letterRule) {
	for _, t := range image.Terms() {
		trees, others := t.Mono.Split(func(g *ring.Gen) bool { return g.Kind == ring.KindTree })
		r := letterRule{noTree, s.shiftOf(operator, others.Times(times)), s.coefficient(operator, t.Coef)}
		for g, exp := range t.Mono.All() {
			if g.Kind == ring.KindTree && (trees.Len() > 1 || exp > 1) {
				fault.Raise(errNotSpelt)
			}
			r.tree = max(r.tree, s.meet(g))
		}
		rules = append(rules, r)
	}
	return rules
}

func (s *speller) coefficient(operator int, c ring.Rat) int16 {
	const largest = 1 << 10 // so that a few of them can be added
	if !s.scales[operator].Is(1) {
		c = c.Mul(s.scales[operator])
	}
	n, denominator, isSmall := c.Small()
	if !isSmall || denominator != 1 || max(n, -n) > largest {
		fault.Raise(errNotSpelt)
	}
	return int16(n)
}

// shiftOf may be called from several goroutines.
func (s *speller) shiftOf(operator int, mono ring.Mono) uint16 {
	s.shiftsMutex.Lock()
	defer s.shiftsMutex.Unlock()
	place, isKnown := s.shiftPlaces[shiftKey{operator, mono}]
	if isKnown {
		return place
	} else if len(s.shifts) == math.MaxUint16 {
		fault.Raise(errNotSpelt)
	}
	own := shift{operator: operator, mono: mono, isShared: true}
	for g, exp := range mono.All() {
		own.degree, own.isShared = own.degree.Plus(s.grading.Of(g), int32(exp)), own.isShared && exp > 0
	}
	s.shiftPlaces[shiftKey{operator, mono}], s.shifts = uint16(len(s.shifts)), append(s.shifts, own)
	return uint16(len(s.shifts) - 1)
}

// sorted numbers the letters in printing order.
func (s *speller) sorted() *alphabet {
	for _, own := range s.shifts {
		for g := range own.mono.All() {
			s.meet(g)
		}
	}
	slices.SortFunc(s.gens, ring.CompareGens)
	for i := range s.shifts {
		s.shifts[i].factors = s.factorsOf(s.shifts[i].mono)
	}
	first, numbers := int32(len(s.gens)), s.trees.Sort(s.ctx)
	s.degrees, s.spans = make([]graded.Degree, int(first)+len(numbers)), make([][2]uint32, int(first)+len(numbers))
	for i, g := range s.gens {
		s.degrees[i], s.spans[i] = s.grading.Of(g), s.genSpans[g]
	}
	for old, number := range numbers {
		s.degrees[first+number] = s.treeDegrees[old]
	}
	for old, span := range s.treeSpans {
		s.spans[first+numbers[old]] = span
	}
	for _, rules := range [][]letterRule{s.rules, s.constants} {
		for i, r := range rules {
			if r.tree != noTree {
				rules[i].tree = first + numbers[r.tree]
			}
		}
	}
	return new(s.alphabet)
}

// factorsOf spells a monomial of the ring. It searches for a tree, and so is for the few of the seeds.
func (a *alphabet) factorsOf(m ring.Mono) (factors []graded.Factor) {
	for g, exp := range m.All() {
		letter := slices.Index(a.gens, g)
		for i := 0; letter < 0; i++ {
			if a.trees.Gen(i) == g {
				letter = len(a.gens) + i
			}
		}
		factors = append(factors, graded.Factor{Letter: int32(letter), Exp: int32(exp)})
	}
	slices.SortFunc(factors, func(f, g graded.Factor) int { return int(f.Letter - g.Letter) })
	return factors
}
