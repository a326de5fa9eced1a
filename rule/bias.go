package rule

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// dropBiasCorrections takes Adam's 1 − βᵗ for its limit 1, where t counts the steps and β is the decay
// of a moving average in the rule. A counter that is left unused goes too. Any other power is left as it is.
func (r *reading) dropBiasCorrections(assignments []assignment) []assignment {
	counters := map[string]bool{contact.T.Name: !r.isTarget[contact.T]}
	for _, a := range assignments {
		if a.isCount() {
			counters[a.targets[0].Name] = true
		}
	}
	for _, formula := range formulasOf(assignments) {
		formula.Walk(func(n *syntax.Node) {
			power := complemented(n)
			if power == nil || power.Kind != syntax.Power {
				return
			}
			base, counter := power.Args[0], withoutOffset(power.Args[1])
			if counter.Kind == syntax.Name && counters[counter.Name] && r.isDecay(base, assignments) {
				r.noteBiasCorrection(base, counter)
				*n = syntax.Node{Kind: syntax.Number, Place: n.Place, Value: big.NewRat(1, 1)}
			}
		})
	}
	if r.biasCorrection == "" {
		return assignments
	}
	others := formulasOf(slices.DeleteFunc(slices.Clone(assignments), assignment.isCount))
	return slices.DeleteFunc(assignments, func(a assignment) bool {
		isUnused := a.isCount() && !slices.ContainsFunc(others, func(n *syntax.Node) bool {
			return holdsName(n, a.targets[0].Name)
		})
		if isUnused {
			delete(r.isTarget, a.targets[0])
		}
		return isUnused
	})
}

func (r *reading) noteBiasCorrection(base, counter *syntax.Node) {
	spelling := r.Chart().Outer(base.Name)
	if base.Kind == syntax.Number {
		value, _ := base.Value.Float64()
		spelling = fmt.Sprint(value)
	}
	power := spelling + "^" + r.Chart().Outer(counter.Name)
	r.biasCorrection = "1 - " + power
	warning := "powers such as " + power + " die out with the number of the step, and are read as 0: " +
		"the result holds once they have"
	if !slices.Contains(r.warnings, warning) {
		r.warnings = append(r.warnings, warning)
	}
}

// isDecay reports whether β or 1 − β multiplies a variable in a term that is free of the step, as in m = β·m + h·g.
func (r *reading) isDecay(base *syntax.Node, assignments []assignment) bool {
	one := big.NewRat(1, 1)
	if base.Kind == syntax.Number && base.Value.Cmp(one) >= 0 {
		return false
	}
	isWeight := func(factor *syntax.Node) bool {
		if inner := complemented(factor); inner != nil {
			factor = inner
		}
		if base.Kind == syntax.Number && factor.Kind == syntax.Number {
			return factor.Value.Cmp(base.Value) == 0 || new(big.Rat).Add(factor.Value, base.Value).Cmp(one) == 0
		}
		return base.Kind == syntax.Name && factor.IsName(base.Name)
	}
	var hasWeightedTerm func(formula *syntax.Node) bool
	hasWeightedTerm = func(formula *syntax.Node) bool {
		if formula.Kind == syntax.Sum {
			return slices.ContainsFunc(formula.Args, hasWeightedTerm)
		}
		return !holdsName(formula, r.step.Name) && holds(formula, func(n *syntax.Node) bool {
			return n.Kind == syntax.Product && slices.ContainsFunc(n.Args, isWeight) && r.holdsVariable(n)
		})
	}
	return slices.ContainsFunc(formulasOf(assignments), hasWeightedTerm)
}

// isCount reports whether a line is n = n + 1.
func (a assignment) isCount() bool {
	sum := a.values[0]
	return len(a.targets) == 1 && sum.Kind == syntax.Sum && string(sum.Ops) == "++" &&
		slices.ContainsFunc(sum.Args, isOne) && withoutOffset(sum).IsName(a.targets[0].Name)
}

func formulasOf(assignments []assignment) (formulas []*syntax.Node) {
	for _, a := range assignments {
		formulas = append(append(formulas, a.values...), a.lefts...)
	}
	return slices.DeleteFunc(formulas, func(n *syntax.Node) bool { return n == nil })
}

func holdsName(formula *syntax.Node, name string) bool {
	return holds(formula, func(n *syntax.Node) bool { return n.IsName(name) })
}

func isOne(n *syntax.Node) bool {
	return n.Kind == syntax.Number && ring.FromBig(n.Value).Is(1)
}

// complemented returns the u of 1 − u, or nil.
func complemented(n *syntax.Node) *syntax.Node {
	if n.Kind == syntax.Sum && string(n.Ops) == "+-" && isOne(n.Args[0]) {
		return n.Args[1]
	}
	return nil
}

// withoutOffset returns the t of t + 1, 1 + t or t − 1, and any other formula as it is.
func withoutOffset(n *syntax.Node) *syntax.Node {
	if n.Kind != syntax.Sum || len(n.Args) != 2 {
		return n
	}
	for i, term := range n.Args {
		if n.Ops[i] == '+' && n.Args[1-i].Kind == syntax.Number {
			return term
		}
	}
	return n
}
