package scheme

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// New returns the scheme with these stages. A weight with 15 digits or more and no Uncertainty is taken for a float64.
func New(stages []Stage) (s Scheme, err error) {
	defer ring.Begin().End(&err)
	if len(stages) == 0 {
		fault.Raisef("the scheme has no stages")
	}
	checkLength(len(stages))
	texts := make([]string, len(stages))
	for i, stage := range stages {
		place := fault.Place{Source: stage.Term, End: len(stage.Term)}
		node, _, err := syntax.ParseAt(place, syntax.Dialect{})
		if err != nil || node.Kind != syntax.Name && node.Kind != syntax.Commutator {
			fault.Raisef("stage %d: %q is neither the name of a term nor a commutator of terms", i+1, stage.Term)
		}
		value := bridge.Poly(stage.Weight)
		if !(stage.Uncertainty >= 0) || math.IsInf(stage.Uncertainty, 0) {
			fault.Raisef("stage %d: an uncertainty is a number that is not negative", i+1)
		}
		for _, g := range ring.AllGens(value) {
			if g.Kind == ring.KindJet || g.Kind == ring.KindSymbol && syntax.IsCoordinate(g.Name) {
				fault.Raisef("stage %d: a weight is a constant, and this one holds %s",
					i+1, bridge.Names(stage.Weight).Outer(g.Name))
			}
		}
		stage.Uncertainty = cmp.Or(stage.Uncertainty, rounding.OfFloat(value))
		term := commutator.Read(node).String()
		s.items = append(s.items, item{weight: weight{value, stage.Uncertainty}, term: term, place: place})
		texts[i] = stage.String()
	}
	s.name = strings.Join(texts, " ")
	return s.pinned(), nil
}

// Compose returns the scheme of Strang steps with these weights, on any terms. Each is good to its last place.
func Compose(weights []float64) (s Scheme, err error) {
	defer ring.Begin().End(&err)
	if len(weights) == 0 {
		fault.Raisef("the scheme has no stages")
	}
	var steps []weight
	var texts []string
	for i, w := range weights {
		text := strconv.FormatFloat(w, 'g', -1, 64)
		decimal, ok := new(big.Rat).SetString(text)
		if !ok {
			fault.Raisef("weight %d is %v, and no finite number", i+1, w)
		}
		step := weight{value: ring.Constant(ring.FromBig(decimal))}
		if _, isExact := decimal.Float64(); !isExact {
			step.slack = math.Abs(w) * rounding.FloatPlace
		}
		steps, texts = append(steps, step), append(texts, "strang("+text+")")
	}
	return Scheme{name: strings.Join(texts, " "), items: strangSteps(steps)}.pinned(), nil
}
