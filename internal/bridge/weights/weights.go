package weights

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
)

// Of returns the weights of the stages.
func Of(stages []scheme.Stage) []rounding.Weight {
	list := make([]rounding.Weight, len(stages))
	for i, s := range stages {
		list[i] = rounding.Weight{Value: bridge.Poly(s.Weight), Uncertainty: s.Uncertainty}
	}
	return list
}

// In returns the stages with other weights.
func In(stages []scheme.Stage, list []rounding.Weight) []scheme.Stage {
	stages = slices.Clone(stages)
	for i, w := range list {
		stages[i].Weight, stages[i].Uncertainty = bridge.Expr(w.Value), w.Uncertainty
	}
	return stages
}

// Terms returns the terms that the stages name, within commutators too, in alphabetical order.
func Terms(stages []scheme.Stage) (terms []string) {
	for _, s := range stages {
		terms = append(terms, commutator.Of(s.Term).Terms()...)
	}
	slices.Sort(terms)
	return slices.Compact(terms)
}

// Uncertainty returns the sum of the uncertainties of the weights.
func Uncertainty(stages []scheme.Stage) (sum float64) {
	for _, s := range stages {
		sum += s.Uncertainty
	}
	return sum
}

// MultiplyOut is rounding.MultiplyOut on stages.
func MultiplyOut(stages []scheme.Stage) []scheme.Stage {
	return In(stages, rounding.MultiplyOut(Of(stages)))
}

// Shorten is rounding.Shorten on stages.
func Shorten(stages []scheme.Stage) (_ []scheme.Stage, changed bool) {
	list, changed := rounding.Shorten(Of(stages))
	if !changed {
		return stages, false
	}
	return In(stages, list), true
}

// ShortScheme returns the scheme with these stages, shortened, for uses that need no exact result.
func ShortScheme(s scheme.Scheme, stages []scheme.Stage) scheme.Scheme {
	stages, changed := Shorten(stages)
	if !changed {
		return s
	}
	return fault.Must(scheme.New(stages))
}

// List returns the stages as a stage list.
func List(stages []scheme.Stage) string {
	texts := make([]string, len(stages))
	for i, s := range stages {
		texts[i] = s.String()
	}
	return strings.Join(texts, " ")
}

// AsFloats gives stages that a program has built from float64, with no uncertainty at all, that of their last places.
func AsFloats(stages []scheme.Stage) []scheme.Stage {
	if Uncertainty(stages) > 0 {
		return stages
	}
	stages = slices.Clone(stages)
	for i, s := range stages {
		stages[i].Uncertainty = rounding.OfFloat(bridge.Poly(s.Weight))
	}
	return stages
}
