package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// bracketForm returns H̃ in right-normed brackets, as polynomials in one symbol for
// each, and a printer that spells those. It stops before a power with too many to read.
func (m *Modified) bracketForm(ctx context.Context, printer render.Printer) ([]ring.Poly, render.Printer) {
	const mostWords = 250
	stages, names, _ := m.Splitting.Graded()
	stages = slices.Clone(stages)
	numbered := func(term string) string { return fmt.Sprintf("T%04d", slices.Index(names, term)) } // generators sort by name
	for i, stage := range stages {
		stages[i].Term = commutator.Fold(commutator.Of(stage.Term), numbered, commutator.Name)
	}
	logarithm := fault.Must(bch.Log(stages))
	letters := logarithm.Generators()
	degree := min(m.Series.Order()+1, max(2, int(math.Log(mostWords)/math.Log(float64(max(2, len(letters)))))))
	if len(letters) > 200 {
		return []ring.Poly{{}}, printer
	}
	expanded := degree
	if m.Brief && !m.isRounded() && m.Accuracy.Order >= degree { // the audit has found all these corrections to vanish
		expanded = 1
	}
	series := fault.Must(logarithm.Expand(ctx, expanded, bch.RightNormed))

	printer.Names, printer.Rename = map[string]string{}, nil
	printer.Coefficient = func(g *ring.Gen) bool { return !strings.HasPrefix(g.Name, "~") }
	polys := make([]ring.Poly, degree)
	for k := range expanded {
		var sum ring.Builder
		for term := range series.Terms(k + 1) {
			var leaves []string
			for name := range strings.SplitSeq(strings.NewReplacer("[", "", "]", "").Replace(series.Member(term.Index)), ",") {
				leaves = append(leaves, names[fault.Must(strconv.Atoi(name[1:]))])
			}
			// The paper writes {V,{V,K}}, not −{V,{K,V}}.
			coefficient, n := bridge.Poly(term.Coefficient), len(leaves)
			if n > 2 && leaves[n-3] == leaves[n-1] || n == 2 && coefficient.Sorted()[0].Coef.Sign() < 0 {
				leaves[n-2], leaves[n-1], coefficient = leaves[n-1], leaves[n-2], coefficient.Neg()
			}
			text := leaves[n-1]
			for _, leaf := range slices.Backward(leaves[:n-1]) {
				text = "{" + leaf + "," + text + "}"
			}
			symbol := fmt.Sprint("~", 1<<30-term.Index) // sorts after the parameters, the innermost terms first
			printer.Names[symbol] = text
			sum.Add(coefficient.Mul(ring.Var(symbol)))
		}
		contact.ByStep(polys, k, sum.Poly())
	}
	return polys, printer
}
