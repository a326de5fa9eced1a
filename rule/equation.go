package rule

import (
	"context"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Miss is a coordinate that moves, as h goes to 0, at another velocity than it should.
type Miss struct {
	Coordinate  string
	Has, Wanted algebra.Expr
}

// For returns the rule as a method for the sum of a system's terms. If it solves another equation, its order is 0.
// An opaque f that the system does not hold is its potential V, and in one dimension an opaque F(x) is its force.
func (r *Rule) For(system *bracket.System) (_ *Rule, err error) {
	defer ring.Begin().End(&err)
	dim := 0
	if len(system.Coordinates()) > system.Space().Dim && system.Space().Dim > 0 { // positions and momenta
		dim = system.Space().Dim
	} else if system.Space().Dim > 0 {
		dim = max(1, r.dim)
	}
	if r.isWrittenOut(dim) {
		dim = 1
	}
	bound := fault.Must(fault.Must(r.InPairs()).With(dim))
	if setting := bound.missingFunction(system); setting != "" {
		bound = fault.Must(bound.With(0, setting))
		bound.warnings = append(bound.warnings, "the system has no function of the rule, so that is read as "+setting)
	}
	bound.equation, bound.hasOwnDim = fault.Must(systemWith(system, bound.dim, nil)), bound.hasOwnDim || dim > 0
	bound.refuseForeignFunctions()
	return bound, nil
}

// isWrittenOut reports whether the text has a variable of its own for each of so many positions and momenta.
func (r *Rule) isWrittenOut(dim int) bool {
	r.pin.Hold()
	names := r.outer(withoutTime(r.program.State))
	return r.dim == 1 && dim > 1 && (len(names) == 2*dim || len(pairsByName(names)) == dim)
}

// systemWith keeps a rule's equation in step with the rule: it gets the dimension, and the settings of its own names.
func systemWith(system *bracket.System, dim int, settings []string) (*bracket.System, error) {
	var opts []bracket.Option
	if system.Space().Dim == 0 && dim > 0 {
		opts = append(opts, bracket.Dim(dim))
	}
	unset := slices.Concat(system.Functions(), system.Parameters())
	for _, setting := range settings {
		if slices.Contains(unset, reader.SetName(setting)) {
			opts = append(opts, bracket.Set(setting))
		}
	}
	if opts == nil {
		return system, nil
	}
	return system.With(opts...)
}

// missingFunction returns the setting by which the rule's one opaque function becomes the system's, or "".
func (r *Rule) missingFunction(system *bracket.System) string {
	r.pin.Hold()
	jets := slices.DeleteFunc(r.program.Unknowns(), func(g *ring.Gen) bool { return g.Kind != ring.KindJet })
	if len(jets) != 1 || slices.Contains(system.Functions(), jets[0].Name) {
		return ""
	}
	name, position := jets[0].Name, system.Name("x")
	potential := slices.IndexFunc(system.Terms(), func(t bracket.Term) bool { return t.Name == "V" })
	if potential < 0 || system.Space().Lifted {
		return ""
	}
	formula := bridge.Poly(system.Terms()[potential].Expr)
	if jets[0].Order() == 0 && r.dim != 1 {
		return ""
	} else if jets[0].Order() == 0 { // a force, or a slope such as dV
		formula = ring.Dim(1).Gradient(ring.Dim(1).Expand(formula), "x")[0]
		if !strings.HasPrefix(name, "d") {
			formula = formula.Neg()
		}
	}
	if position != "x" && slices.Contains(system.Parameters(), "x") {
		return ""
	}
	return name + "(x)=" + bridge.Expr(formula).String()
}

// equation returns the series as one in the user's names, for comparison with another.
func (s *Series) equation() equation.Equation {
	return equation.New(s.Coordinates, s.Field, s.InEveryDimension)
}

// refuseForeignFunctions raises an error if the rule has an opaque function that its equation lacks.
// That may well be the system's force, so no verdict would be about the system.
func (r *Rule) refuseForeignFunctions() {
	for _, name := range r.Functions() {
		if !slices.Contains(r.equation.Functions(), name) {
			fault.Raisef("the system has no function %s, so the rule cannot be held to it; "+
				"give %[1]s a formula, or write the force as -∇f(x)", name)
		}
	}
}

// misses compares the equation of h⁰ with the one that the rule should solve.
func (r *Rule) misses(ctx context.Context, s *Series) (misses []Miss) {
	has := equation.New(s.Coordinates, s.Field[:1], s.InEveryDimension)
	changes := r.decimals(ctx).Changes(has)
	sp := splitting.Bind(r.equation, scheme.LieTrotter())
	wanted := equation.OfElements(r.equation, []ring.Poly{sp.Hamiltonian()}).ForVelocities(has.Coordinates)
	if !slices.Contains(has.Coordinates, contact.T.Name) {
		wanted = wanted.Without(contact.T.Name)
	} else if !slices.Contains(wanted.Coordinates, contact.T.Name) {
		has = has.Without(contact.T.Name)
	}
	if len(has.Coordinates) != len(wanted.Coordinates) {
		fault.Raisef("as h goes to 0 the rule moves %s, and the system has the coordinates %s",
			strings.Join(has.Coordinates, ", "), strings.Join(wanted.Coordinates, ", "))
	}
	matched := wanted.In(has.Coordinates)
	for i, name := range has.Coordinates {
		own, other := has.Field[0][i], matched.Field[0][i]
		changed := equation.ChangesAt(changes, 0, slices.Index(s.Coordinates, name))
		switch excess := own.Sub(other); {
		case !equation.Judge(excess, changed).IsSignificant:
		case equation.IsPlainlyNotZero(excess):
			misses = append(misses, Miss{name, has.Publish(own), has.Publish(other)})
		default:
			fault.Raisef("it is undecided whether the rule's %s' = %v is the system's %v; write the two alike",
				name, has.Publish(own), has.Publish(other))
		}
	}
	if misses != nil && has.IsMatchedByGuess(wanted) {
		fault.Raisef("if its %s are the system's %s, the rule solves another equation; "+
			"give the variables of both the same names",
			strings.Join(has.Coordinates, ", "), strings.Join(wanted.Coordinates, ", "))
	}
	return misses
}
