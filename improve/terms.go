package improve

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

var step = contact.Step

// terms is what the system's own terms add to the free Lie algebra: relations between brackets, and closed flows.
type terms struct {
	ctx   context.Context
	bound *splitting.Splitting
	names []string
	// force is the first term in the positions alone, or "".
	force   string
	isSmall map[string]bool
	// shown is the general form of a large system, and else the same as own.
	own, shown *values
}

func newTerms(ctx context.Context, system *bracket.System, sp *splitting.Splitting, opts Options) *terms {
	t := &terms{ctx: ctx, bound: sp, own: newValues(system), isSmall: map[string]bool{}}
	t.names, t.shown = slices.DeleteFunc(slices.Clone(sp.Names), commutator.Is), t.own
	if general.IsLarge(system) {
		if form := general.ToShow(system); form != nil {
			t.shown = newValues(form.System)
		}
	}
	for i, name := range t.names {
		if t.force == "" && t.own.isContact && holdsOnly(sp.Terms[i], "xt") {
			t.force = name
		}
	}
	checkSmall(opts.Small, system.Names())
	large := t.largeByDefault()
	for _, name := range t.names {
		t.isSmall[name] = slices.Contains(opts.Small, name) || opts.Small == nil && !slices.Contains(large, name)
	}
	return t
}

// holdsOnly reports whether the name of each coordinate in p starts with one of these letters.
func holdsOnly(p ring.Poly, letters string) bool {
	isOther := func(g *ring.Gen) bool { return !slices.Contains([]byte(letters), g.Name[0]) }
	return !slices.ContainsFunc(contact.Coordinates(p), isOther)
}

// movesPositions is for contact terms.
func movesPositions(term ring.Poly) bool {
	isMomentum := func(g *ring.Gen) bool { return g.Name[0] == 'p' && g != contact.PT }
	return slices.ContainsFunc(contact.Coordinates(term), isMomentum)
}

// largeByDefault returns the first term that is a motion of its own, as a Kepler term is, with those of other
// coordinates. Without one it returns the drifts, and for other kinds of system the first term.
func (t *terms) largeByDefault() []string {
	var motions, drifts []string
	var moved []*ring.Gen
	isMoved := func(g *ring.Gen) bool { return slices.Contains(moved, g) }
	for i, name := range t.names {
		switch term := t.bound.Terms[i]; {
		case !t.own.isContact || !movesPositions(term) || term.DependsOn(contact.S):
		case holdsOnly(term, "p"):
			drifts = append(drifts, name)
		case !slices.ContainsFunc(contact.Coordinates(term), isMoved):
			motions, moved = append(motions, name), append(moved, contact.Coordinates(term)...)
		}
	}
	switch {
	case motions != nil:
		return motions
	case drifts != nil:
		return drifts
	}
	return t.names[:1]
}

// isLargeAtAnEnd reports whether only the outermost or the innermost term is large. Two terms can then stand for all.
func (t *terms) isLargeAtAnEnd() bool {
	large := slices.DeleteFunc(slices.Clone(t.names), func(name string) bool { return t.isSmall[name] })
	return len(large) == 1 && (large[0] == t.names[0] || large[0] == t.names[len(t.names)-1])
}

// valuesAt returns the algebra in which the brackets of a degree are compared. The components of a large system
// show more relations than its general form, such as that a sum over pairs commutes with the total momentum.
// They are affordable only for short brackets of a few bodies, and tried only where two terms are such a pair.
func (t *terms) valuesAt(degree int) *values {
	const shortBracket, fewComponents = 3, 18
	commutesUnseen := func(pair string) bool { return !t.shown.of(pair).IsZero() && t.own.of(pair).IsZero() }
	isAffordable := degree <= shortBracket && t.own.system.Space().Dim <= fewComponents
	if isAffordable && slices.ContainsFunc(basis(t.names, 2), commutesUnseen) {
		return t.own
	}
	return t.shown
}

// vanishes reports whether a bracket holds one of two terms that commute, which a general form does not know.
func (t *terms) vanishes(bracket *commutator.Tree) bool {
	if bracket.Length() <= 2 {
		return t.valuesAt(2).of(bracket.String()).IsZero()
	}
	return t.vanishes(bracket.Left) || t.vanishes(bracket.Right)
}

// values evaluates brackets on the terms of a system, each once.
type values struct {
	system    *bracket.System
	structure structure.Structure
	isContact bool
	known     map[string]ring.Poly
}

func newValues(system *bracket.System) *values {
	isContact := splitting.KindOf(system) == structure.ContactKind
	return &values{system, splitting.StructureOf(system), isContact, map[string]ring.Poly{}}
}

func (v *values) of(name string) ring.Poly {
	value, isKnown := v.known[name]
	switch {
	case isKnown:
		return value
	case commutator.Is(name):
		tree := commutator.Of(name)
		value = v.structure.Bracket(v.of(tree.Left.String()), v.of(tree.Right.String()))
	default:
		value = ring.WrittenOut(splitting.DefinitionOf(v.system).Exact(name))
	}
	if !value.IsZero() && zero.Proved(value) {
		value = ring.Poly{}
	}
	v.known[name] = value
	return value
}

// sum returns the value of some weighted brackets, each with its power of h.
func (v *values) sum(stages []scheme.Stage) ring.Poly {
	var sum ring.Builder
	for _, s := range stages {
		sum.Add(v.of(s.Term).Mul(weightOf(s)).Mul(step.Poly().Pow(degreeOf(s) - 1)))
	}
	return sum.Poly()
}

func (v *values) commute(a, b string) bool { return zero.Proved(v.structure.Bracket(v.of(a), v.of(b))) }

// isClosed reports whether runs and code have a formula for the flow of a bracket.
// Circuits have none for a commutator stage.
func (v *values) isClosed(name string) bool {
	value := v.of(name)
	if v.isContact {
		rate := value.Diff(contact.S)
		isDamping := holdsOnly(rate, "xt") && value.Equal(rate.Mul(contact.S.Poly()))
		if holdsOnly(value, "xt") || holdsOnly(value, "p") || isDamping {
			return true
		}
	}
	positions, _ := v.structure.State()
	if v.system.Space().Dim == 0 || len(positions) == 0 {
		return false
	}
	return flow.NewSpace(v.system).IsClosed(value.Mul(step.Poly().Pow(commutator.Of(name).Length() - 1)))
}
