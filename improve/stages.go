package improve

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

func weightOf(s scheme.Stage) ring.Poly { return bridge.Poly(s.Weight) }

func degreeOf(s scheme.Stage) int { return commutator.Of(s.Term).Length() }

func commutatorsOf(stages []scheme.Stage) (names []string) {
	for _, s := range stages {
		if commutator.Is(s.Term) && !slices.Contains(names, s.Term) {
			names = append(names, s.Term)
		}
	}
	return names
}

func scaled(stages []scheme.Stage, factor ring.Poly) []scheme.Stage {
	stages = slices.Clone(stages)
	for i, s := range stages {
		stages[i].Weight = bridge.Expr(weightOf(s).Mul(factor))
		if s.Uncertainty > 0 {
			stages[i].Uncertainty *= max(1, zero.Size(factor))
		}
	}
	return stages
}

func inverse(stages []scheme.Stage) []scheme.Stage {
	stages = scaled(stages, ring.Int(-1))
	slices.Reverse(stages)
	return stages
}

// withAdjoint completes the first half of a symmetric step.
func withAdjoint(half []scheme.Stage) []scheme.Stage {
	whole := slices.Clone(half)
	for _, s := range slices.Backward(half) {
		if degreeOf(s)%2 == 0 {
			s.Weight = bridge.Expr(weightOf(s).Neg())
		}
		whole = append(whole, s)
	}
	return joined(whole)
}

// firstHalf is the reverse of withAdjoint.
func firstHalf(whole []scheme.Stage) []scheme.Stage {
	middle := len(whole) / 2
	return slices.Concat(whole[:middle], scaled(whole[middle:len(whole)-middle], ring.Int(1).Over(2)))
}

// joined makes one stage of neighbours with the same term, and drops those that cancel.
func joined(stages []scheme.Stage) (fewer []scheme.Stage) {
	for _, s := range stages {
		if last := len(fewer) - 1; last >= 0 && fewer[last].Term == s.Term {
			s.Weight = bridge.Expr(weightOf(s).Add(weightOf(fewer[last])))
			s.Uncertainty += fewer[last].Uncertainty
			fewer = fewer[:last]
		}
		if !weightOf(s).IsZero() {
			fewer = append(fewer, s)
		}
	}
	return fewer
}
