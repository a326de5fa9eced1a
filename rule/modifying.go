package rule

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Use says how a method takes its modifying field.
type Use string

// The uses.
const (
	// AsField is that of a tableau, which evaluates the modifying field in place of the true one.
	AsField Use = "field"
	// AsFunction is that of a rule whose velocity is c·F(x) or c·∇f(x). It evaluates the modifying field over c there.
	AsFunction Use = "function"
	// AsAddition is that of any other rule. It adds h times the corrections, taken at the start of the step.
	AsAddition Use = "addition"
)

// Modifying is the field on which a method follows the true flow to a higher order (Chartier, Hairer and Vilmart 2007).
type Modifying struct {
	// Series has that field through h^(Order−1), and its Loss or its Hamiltonian as far as it has one.
	Series *Series
	// GivenOrder is that of the method itself, or Order if that is less.
	Order, GivenOrder int
	Use               Use
	// Factors holds, for AsFunction, the c of each coordinate.
	Factors []algebra.Expr
	// Rule is the given one. It has one dimension if the field has no form for every dimension.
	Rule *Rule
}

// Modify returns the modifying field that gives a rule an order.
func Modify(ctx context.Context, r *Rule, order int) (_ *Modifying, err error) {
	defer ring.Begin().End(&err)
	s, d := startModifying(ctx, r, order)
	m := &Modifying{Series: s, Order: order, Rule: r}
	if r.dim > 0 {
		field, host := modifyInComponents(ctx, r, d, order)
		d.field, m.Use = list.Map(field, d.shift), host.use
		m.Factors = list.Map(d.shift(host.factors), d.publish)
	} else if factor, ok := modifyInVectors(ctx, r, d, order); ok {
		m.Use, m.Factors = AsFunction, []algebra.Expr{d.publish(factor)}
	} else {
		return Modify(ctx, fault.Must(r.With(1)), order)
	}
	isCorrection := func(velocities []ring.Poly) bool { return !update.Powers(velocities).IsZero() }
	m.GivenOrder = 1 + slices.IndexFunc(append(slices.Clone(d.field[1:]), []ring.Poly{ring.Int(1)}), isCorrection)
	s.Field = list.Map(d.field, func(velocities []ring.Poly) []algebra.Expr { return list.Map(velocities, d.publish) })
	found := d.examine(s)
	s.Loss, s.Hamiltonian = list.Map(found.loss, d.publish), list.Map(found.hamiltonian, d.publish)
	return m, nil
}

// Improved returns the rule that runs on its modifying field, and so has this order.
// It is in components, by default one.
func (r *Rule) Improved(ctx context.Context, order int) (_ *Rule, err error) {
	defer ring.Begin().End(&err)
	if r.dim == 0 {
		r = fault.Must(r.With(1))
	}
	_, d := startModifying(ctx, r, order)
	field, host := modifyInComponents(ctx, r, d, order)
	improved := host.with(excessOf(field))
	improved.options, improved.hasOwnDim, improved.equation = r.options, r.hasOwnDim, r.equation
	improved.warnings, improved.improvedTo, improved.tableau = r.warnings, order, nil
	improving := func(read func(Options) (*Rule, error)) func(Options) (*Rule, error) {
		return func(opts Options) (*Rule, error) {
			other, err := read(opts)
			if err != nil {
				return nil, err
			}
			return other.Improved(context.WithoutCancel(ctx), order)
		}
	}
	improved.again = improving(r.again)
	if improved.inPairs = nil; r.inPairs != nil {
		improved.inPairs = improving(r.inPairs)
	}
	return improved.sealed(), nil
}

// ImprovedTo returns the order that Improved gave the rule, or 0.
func (r *Rule) ImprovedTo() int { return r.improvedTo }

func checkImprovedOrder(order int) {
	if order < 1 || order > limit.ImprovedOrder {
		fault.Raisef("the order to reach must be between 1 and the limit of %d", limit.ImprovedOrder)
	}
}

// startModifying returns the equation that the rule solves.
func startModifying(ctx context.Context, r *Rule, order int) (*Series, *derivation) {
	checkImprovedOrder(order)
	if r.improvedTo > 0 {
		fault.Raisef("the rule is improved already; start from the original one")
	}
	if r.tableau != nil {
		r.tableau.firstToCorrect(ctx)
	}
	s, d := deriveField(ctx, r, 0, false)
	if r.equation != nil {
		if misses := r.misses(ctx, s); misses != nil {
			fault.Raisef("the rule solves %s' = %v, and should solve %[1]s' = %[3]v; no correction in h mends that",
				misses[0].Coordinate, misses[0].Has, misses[0].Wanted)
		}
	}
	return s, d
}

func (d *derivation) shift(polys []ring.Poly) []ring.Poly {
	return list.Map(polys, func(p ring.Poly) ring.Poly { return shifted(p, d.shifts) })
}

// power returns one of the field, in the rule's own parameters.
func (d *derivation) power(k int) []ring.Poly {
	return list.Map(d.field[k], func(p ring.Poly) ring.Poly { return unshifted(p, d.shifts, false) })
}

// excessOf returns what the corrections of a field add to each velocity.
func excessOf(field [][]ring.Poly) ring.Vector {
	excess := make(ring.Vector, len(field[0]))
	for k := 1; k < len(field); k++ {
		excess = excess.Add(ring.Vector(field[k]).Scale(contact.Step.Poly().Pow(k)))
	}
	return excess
}

// modifyInComponents takes from the field, power by power, what the modified equation of the method on it has too much.
func modifyInComponents(ctx context.Context, r *Rule, start *derivation, order int) (field [][]ring.Poly, h host) {
	field, h = [][]ring.Poly{start.power(0)}, hostOf(ctx, r, start)
	if h.use == AsField {
		return r.tableau.modifyingOn(ctx, start.kept, field[0], order), h
	}
	residue := roundingThrough(ctx, r, order-1)
	residual := func(k int) ring.Vector {
		partial := h.with(excessOf(field))
		partial.improvedTo = k
		_, d := deriveField(ctx, partial.sealed(), k, false)
		if !slices.Equal(d.kept, start.kept) {
			fault.Raisef("the corrections change which variables of the rule are its state; name the state")
		}
		return ring.Vector(d.power(k)).Map(zeroIfProved)
	}
	for k := 1; k < order; k++ {
		if k <= residue {
			field = append(field, make([]ring.Poly, len(start.kept)))
			continue
		}
		field = append(field, residual(k).Map(ring.Poly.Neg))
		// A slaved variable can feed an addition back, so that it counts more than once.
		if h.use != AsAddition || start.slaved == nil {
			continue
		}
		for i, left := range residual(k) {
			if !left.IsZero() {
				fault.Raisef("the term %s in h^%d of %s' stands in the way, since the slaved variables change "+
					"whatever is added to the step; write the rule with one function, as in ∇f(x)",
					bridge.Named(start.names, field[k][i].Sorted()[0].Poly().Neg()), k, r.outer(start.kept)[i])
			}
		}
	}
	return field, h
}

// isFinelyRounded reports whether there are rounded decimals, and all are long. Shorter ones are corrected as they
// were typed, since their rounding could hide a real error.
func isFinelyRounded(slack []float64) bool {
	largest := slices.Max(append(slices.Clone(slack), 0))
	return 0 < largest && largest <= rounding.Rough
}

// roundingThrough returns the last power of the modified equation that holds only the rounding of decimals.
func roundingThrough(ctx context.Context, r *Rule, most int) (power int) {
	for power < most && isFinelyRounded(r.slack) {
		s, _ := deriveField(ctx, r, power+1, false)
		r.judgeRounding(ctx, s)
		if _, isReal := s.FirstCorrection(); isReal {
			break
		}
		power++
	}
	return power
}
