package splitting

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Splitting is a sequence of stages on the terms of a system that are not zero.
type Splitting struct {
	Structure structure.Structure
	// Spelling holds the user's names of the coordinates.
	Spelling *value.Names
	Dim      ring.Dim
	Names    []string
	Terms    []ring.Poly
	Stages   []scheme.Stage
	// The stages of a processed scheme are Enter, Kernel and Leave in turn. Those of any other are all Kernel.
	Enter, Kernel, Leave []scheme.Stage
	IsProcessed          bool

	typed, looped func(term string) ring.Poly
	sweeps        bool           // the scheme names no term
	places        map[string]int // of the names that Bind has found
}

// StructureOf returns the Lie algebra of a system, for the running job.
func StructureOf(system *bracket.System) structure.Structure { return DefinitionOf(system).Structure }

// DefinitionOf opens a system, for the running job.
func DefinitionOf(system *bracket.System) structure.Definition {
	if system == nil || len(system.Names()) == 0 {
		fault.Raisef("the system has no terms")
	}
	definition := sealed.Open(system)
	definition.Structure.Hold()
	return definition
}

// KindOf returns the key under which the tables of checks, reports and flags hold a system's kind.
func KindOf(system *bracket.System) string { return StructureOf(system).Description().Kind }

// IsSymmetric reports whether the step −h undoes the step h on these terms.
func (s *Splitting) IsSymmetric(symmetric func([]scheme.Stage) bool) bool {
	stages, _, isGraded := s.Graded()
	isUneven := func(term ring.Poly) bool {
		return !term.Equal(term.Substitute(map[*ring.Gen]ring.Poly{contact.Step: contact.Step.Poly().Neg()}))
	}
	return symmetric(stages) && (isGraded || !slices.ContainsFunc(s.Terms, isUneven))
}

// Bind raises an error if the scheme names a term that the system lacks.
func Bind(system *bracket.System, s scheme.Scheme) *Splitting {
	system = Swept(system, s)
	definition := DefinitionOf(system)
	if definition.IsDriven && Whole(system).DependsOn(contact.T) {
		fault.Raisef("the time is a parameter of this system, so no scheme would advance it")
	}
	bound := &Splitting{
		Structure: definition.Structure,
		Spelling:  definition.Names,
		Dim:       ring.Dim(system.Space().Dim),
		typed:     definition.Typed,
		looped:    definition.Looped,
		sweeps:    s.Sweeps() && len(s.Terms()) == 0,
	}
	var zeros []string
	for _, name := range system.Names() {
		if term := definition.Exact(name); term.IsZero() {
			zeros = append(zeros, name)
		} else {
			bound.Names, bound.Terms = append(bound.Names, name), append(bound.Terms, term)
		}
	}
	bound.places = list.Places(bound.Names)
	reader.Labelled("scheme", func() { bound.Stages = fault.Must(s.Stages(system.Names(), zeros...)) })
	if len(bound.Stages) == 0 {
		fault.Raisef("nothing flows: every term of the scheme, or every weight, is zero")
	}
	for _, stage := range bound.Stages {
		checkWeight(system, stage)
	}
	bound.Enter, bound.Kernel, bound.Leave, bound.IsProcessed = s.Parts(system.Names(), zeros...)
	if !bound.IsProcessed {
		bound.Kernel = bound.Stages
	}
	bound.addCommutators()
	return bound
}

// CheckWeights raises an error if a weight of the scheme is no constant in this system.
func CheckWeights(system *bracket.System, s scheme.Scheme) {
	stages, _ := s.Stages(system.Names()) // Bind reports what else is wrong
	for _, stage := range stages {
		checkWeight(system, stage)
	}
}

func checkWeight(system *bracket.System, stage scheme.Stage) {
	weight := bridge.Poly(stage.Weight)
	if !contact.IsPolynomialInStep(weight) {
		fault.Raisef("stage %v: h is the step size, and may stand only in whole positive powers", stage)
	}
	for _, g := range weight.Symbols() {
		isVector := g.Name == system.Name("x") || g.Name == system.Name("p")
		if isVector || g != contact.Step && slices.Contains(system.Coordinates(), g.Name) {
			fault.Raisef("stage %v: a weight is a constant, and %s is a coordinate", stage, g.Name)
		}
	}
}

// addCommutators makes a term of each commutator that has a stage: the bracket of its n terms, times hⁿ⁻¹.
func (s *Splitting) addCommutators() {
	for _, stage := range slices.Concat(s.Stages, s.Enter) {
		if s.Index(stage) < 0 {
			s.Terms = append(s.Terms, s.commutatorOf(stage.Term, s.term, s.shortBracket()))
			s.Names = append(s.Names, stage.Term)
		}
	}
}

func (s *Splitting) term(i int) ring.Poly { return s.Terms[i] }

// commutatorOf returns the term of a commutator stage, given the others by their places.
func (s *Splitting) commutatorOf(
	name string, term func(int) ring.Poly, bracket func(a, b ring.Poly) ring.Poly,
) ring.Poly {
	named := func(name string) ring.Poly { return ring.WrittenOut(term(slices.Index(s.Names, name))) }
	tree := commutator.Of(name)
	return commutator.Fold(tree, named, bracket).Mul(contact.Step.Poly().Pow(tree.Length() - 1))
}

// shortBracket leaves the forces of many bodies in their brackets. Polynomials are multiplied out, since their
// closed flows are recognised in that form.
func (s *Splitting) shortBracket() func(a, b ring.Poly) ring.Poly {
	const fewComponents = 3
	isFunction := func(g *ring.Gen) bool { return g.Kind != ring.KindSymbol && contact.HoldsCoordinate(g) }
	_, isContact := s.Structure.(structure.Conformal)
	holdsFunction := func(term ring.Poly) bool { return slices.ContainsFunc(ring.WrittenOut(term).Gens(), isFunction) }
	if isContact && s.Dim > fewComponents && slices.ContainsFunc(s.Terms, holdsFunction) {
		return func(a, b ring.Poly) ring.Poly { return contact.GroupedBracket(s.Dim, a, b) }
	}
	return s.Structure.Bracket
}

func (s *Splitting) bracket(tree *commutator.Tree) ring.Poly {
	term := func(name string) ring.Poly { return ring.WrittenOut(s.Terms[slices.Index(s.Names, name)]) }
	return commutator.Fold(tree, term, s.Structure.Bracket)
}

// WriteOut replaces the loops of the terms by their summands, and multiplies their commutators out,
// as the exact algebra in components needs them.
func (s *Splitting) WriteOut() *Splitting {
	for i, term := range s.Terms {
		if s.Terms[i] = ring.WrittenOut(term); commutator.Is(s.Names[i]) {
			s.Terms[i] = s.commutatorOf(s.Names[i], s.term, s.Structure.Bracket)
		}
	}
	return s
}

// Index returns the place of a stage's term in Names and Terms.
func (s *Splitting) Index(stage scheme.Stage) int { return s.place(stage.Term) }

func (s *Splitting) place(name string) int {
	if i, ok := s.places[name]; ok && i < len(s.Names) && s.Names[i] == name {
		return i
	}
	return slices.Index(s.Names, name)
}

// Sums returns the sum of the weights of each term.
func (s *Splitting) Sums() []ring.Poly {
	sums := make([]ring.Poly, len(s.Terms))
	for _, stage := range s.Stages {
		sums[s.Index(stage)] = sums[s.Index(stage)].Add(bridge.Poly(stage.Weight))
	}
	return sums
}

// Weighted returns the sum of the terms, each times the sum of its weights.
func (s *Splitting) Weighted() ring.Poly {
	var h ring.Builder
	for i, sum := range s.Sums() {
		h.Add(sum.Mul(s.Terms[i]))
	}
	return h.Poly()
}

// Inconsistency returns what the weights add to the Hamiltonian by not summing to one.
func (s *Splitting) Inconsistency() ring.Poly {
	if excess := contact.AtZeroStep(s.Weighted()).Sub(s.Hamiltonian()); !zero.Proved(excess) {
		return excess
	}
	return ring.Poly{}
}

// IsConsistent reports whether the weights of each term sum to one, as far as their digits tell.
func (s *Splitting) IsConsistent() bool { return len(s.Unbalanced()) == 0 }

// Unbalanced returns, for each term whose weights do not sum to one, its name with that sum.
func (s *Splitting) Unbalanced() (terms []scheme.Stage) {
	for _, part := range s.parts() {
		if !part.isBalanced() {
			terms = append(terms, scheme.Stage{Term: part.name, Weight: bridge.Expr(part.sum)})
		}
	}
	return terms
}

// Polys returns the terms and the weights.
func (s *Splitting) Polys() []ring.Poly {
	polys := slices.Clone(s.Terms)
	for _, stage := range s.Stages {
		polys = append(polys, bridge.Poly(stage.Weight))
	}
	return polys
}

// HoldsStep reports whether a term or a weight holds h, as in a force-gradient scheme.
func (s *Splitting) HoldsStep() bool {
	return slices.ContainsFunc(s.Polys(), func(p ring.Poly) bool { return p.DependsOn(contact.Step) })
}

// Hamiltonian returns what the splitting is meant to solve: the sum of the terms or,
// if h stands in it, of their limits as h goes to 0.
func (s *Splitting) Hamiltonian() ring.Poly {
	var sum ring.Builder
	for _, part := range s.parts() {
		sum.Add(part.term)
	}
	return sum.Poly()
}
