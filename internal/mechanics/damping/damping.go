package damping

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Rate is β in D = βs, as a function of the Inputs.
type Rate struct {
	Value, Slope ring.Poly // the slope is by the loss
	// Inputs are the iteration k from 0, the time t = k·h, the loss, the step h, and then the parameters.
	Inputs []*ring.Gen
}

// givenByRun counts the inputs before the parameters.
const givenByRun = 4

// Parse reads βs, or β alone. The loss may be written loss, f or f(x).
func Parse(text string) Rate {
	loss := ring.Symbol("loss")
	r := reader.New(nil)
	_, values := r.Read(1, r.Parse("damping", text))
	called := values[0].Define("f", []*ring.Gen{ring.Symbol("x")}, loss.Poly())
	beta := called.Substitute(map[*ring.Gen]ring.Poly{ring.Symbol("f"): loss.Poly()})
	for _, warning := range r.Warnings() {
		fault.Raisef("%s\nwrite it so that it has one reading", warning)
	}
	if beta.DependsOn(contact.S) {
		beta = beta.Div(contact.S.Poly())
	}
	iteration := ring.Symbol("k")
	rate := Rate{Value: beta, Slope: beta.Diff(loss), Inputs: []*ring.Gen{iteration, contact.T, loss, contact.Step}}
	gens := ring.AllGens(beta)
	slices.SortFunc(gens, ring.CompareGens)
	for _, g := range gens {
		switch {
		case g.Kind == ring.KindJet || contact.IsCoordinate(g) && g != contact.T:
			fault.Raisef("an optimizer's damping is β*s with β a formula in k, t, loss and parameters, "+
				"and this β holds %s", g.Name)
		case g.Kind == ring.KindSymbol && !slices.Contains(rate.Inputs, g):
			rate.Inputs = append(rate.Inputs, g)
		}
	}
	atStart := map[*ring.Gen]ring.Poly{contact.T: {}, iteration: {}}
	if fault.Try(func() { beta.Substitute(atStart) }) != nil {
		fault.Raisef("the damping has no value at the first iteration, where k and t are 0; " +
			"shift the time, as in 3/(t+1)*s")
	}
	return rate
}

// Parameters returns the names of the inputs that the user must give.
func (r Rate) Parameters() (names []string) {
	for _, g := range r.Inputs[givenByRun:] {
		names = append(names, g.Name)
	}
	return names
}
