package flow

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// mechanics is what the flows of one kind of system have of their own.
type mechanics interface {
	// recognise returns the closed form of a term's flow, or nil.
	recognise(s Space, term ring.Poly) *closedForm
	// recogniseKernel does so for the flows that have no formula, from the term multiplied out.
	recogniseKernel(s Space, term ring.Poly) *closedForm
	// shear returns the incoming-point shear of a term, or nil if the term's own flow is that.
	shear(s Space, term ring.Poly) *closedForm
	checkShape(s Space, z State[float64]) error
}

// kinds lacks those that have no orbit.
var kinds = map[string]mechanics{
	structure.ContactKind: contactFlows{},
	structure.FieldKind:   plainFlows{},
	structure.PoissonKind: plainFlows{},
}

type contactFlows struct{}

func (contactFlows) recognise(s Space, term ring.Poly) *closedForm { return s.recogniseContact(term) }

func (contactFlows) recogniseKernel(s Space, term ring.Poly) *closedForm {
	if hasLongLoop(term, len(s.Positions)) {
		return nil
	}
	term = ring.WrittenOut(term)
	if form := s.recogniseKepler(term); form != nil {
		return form
	}
	return s.recogniseQuadratic(term)
}

// hasLongLoop finds a sum with more summands than one over the particles, or over the pairs of a linear block.
func hasLongLoop(term ring.Poly, positions int) bool {
	return slices.ContainsFunc(ring.AllGens(term), func(g *ring.Gen) bool {
		return g.Kind == ring.KindLoop && g.Loop.Range.Count() > max(positions, LargestBlock*LargestBlock/4)
	})
}

func (contactFlows) shear(s Space, term ring.Poly) *closedForm {
	if dependsOnly(term, s.Momenta) {
		return nil
	}
	return s.shear(Shear, term)
}

func (contactFlows) checkShape(s Space, z State[float64]) error {
	if len(z.X) != len(s.Positions) || len(z.P) != len(s.Momenta) {
		return fmt.Errorf("the start has %d positions and %d momenta, and the system has %d of each",
			len(z.X), len(z.P), len(s.Positions))
	}
	return nil
}

// plainFlows move coordinates that are neither positions nor momenta.
type plainFlows struct{}

func (plainFlows) recognise(s Space, term ring.Poly) *closedForm { return s.recogniseLinear(term) }

func (plainFlows) recogniseKernel(s Space, term ring.Poly) *closedForm {
	return s.recogniseAffine(term)
}

func (plainFlows) shear(Space, ring.Poly) *closedForm {
	fault.Raisef("the shear is for contact terms")
	return nil
}

func (plainFlows) checkShape(s Space, z State[float64]) error {
	if len(z.X) != len(s.Positions) || len(z.P) != 0 || z.S != 0 {
		return fmt.Errorf("a start of this system has its %d coordinates in X, and no P or S", len(s.Positions))
	}
	return nil
}
