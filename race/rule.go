package race

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/rule"
)

// potentialNames are the functions of a rule that stand for the system's potential, unless they are given a value.
var potentialNames = []string{"f", "V", "U"}

// ruleEntry is a rule as it runs on a system.
type ruleEntry struct {
	*trial.Rule
	concrete *rule.Rule // it keeps the program alive
	// potentials are the settings that give it the system's potential.
	potentials []string
	// dim is the number of components that the system gives its variables, or 0.
	dim int
}

// OfRule returns an explicit rule as a method. Its state must be the system's coordinates, with or without s.
//
// Its work is the number of points at which a step evaluates its unknown functions. So it must leave the force
// unknown, as in ∇f(x) or F(x). The settings then give values to its functions and parameters, and an f, V or U
// that they leave out is the system's potential.
func OfRule(name string, r *rule.Rule, settings ...string) Method {
	return Method{name, func(_ context.Context, trials *trial.System) []*contender {
		forces, entry := forcesOf(r), new(ruleEntry)
		// The variables of a field are scalars, and only positions and momenta have components.
		if hasMomenta := len(trials.Coordinates()) > trials.Space().Dim; r.Dim() == 0 && hasMomenta {
			entry.dim = trials.Space().Dim
		}
		dim := cmp.Or(r.Dim(), entry.dim, 1)
		entry.concrete = fault.Must(r.With(dim, settings...))
		for _, function := range entry.concrete.Functions() {
			if potential, ok := trials.Potential(); ok && slices.Contains(potentialNames, function) {
				positions := strings.Join(trials.Coordinates()[:trials.Space().Dim], ",")
				entry.potentials = append(entry.potentials, fmt.Sprintf("%s(%s)=%v", function, positions, potential))
			}
		}
		if entry.potentials != nil {
			entry.concrete = fault.Must(entry.concrete.With(dim, entry.potentials...))
		}
		entry.Rule = trials.Rule(update.Open(entry.concrete).Runnable(), forces)
		c := newContender(Rule, trial.Entrant{Method: entry}, forces)
		c.rule = entry
		return []*contender{c}
	}}
}

func forcesOf(r *rule.Rule) int {
	if r.Dim() == 0 {
		r = fault.Must(r.With(1))
	}
	p := update.Open(r).Exact
	switch {
	case p.IsImplicit():
		fault.Raisef("the rule %s", whyNotImplicit)
	case p.Noise != nil:
		fault.Raisef("a rule with noise has no one orbit to compare with the true one")
	}
	forces := trial.RuleForces(p)
	if forces == 0 {
		fault.Raisef("the work of a rule counts its forces, so write the force as a function: " +
			"∇f(x) for that of the system's potential, or F(x) with a setting for F")
	}
	return forces
}

// startOf returns a state in the order of the rule's variables.
func (e *ruleEntry) startOf(z flow.State[float64]) []float64 {
	flat := z.Flat()
	return list.Map(e.Places(), func(place int) float64 { return flat[place] })
}
