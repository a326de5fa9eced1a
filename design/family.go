package design

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// family is a set of schemes: stages whose weights are polynomials in some unknowns.
type family struct {
	unknowns []*ring.Gen
	stages   []scheme.Stage
	// processor holds the stages that go before, for an effective order. Their inverses follow after.
	processor []scheme.Stage
	// steps is set if the stages are Strang steps or sweeps with these weights, which need far fewer conditions.
	steps    []ring.Poly
	isStrang bool
	period   int
	centres  []float64 // of the unknowns
}

// whole returns the stages with their processor.
func (f *family) whole() []scheme.Stage { return processed(f.stages, f.processor) }

func processed(stages, processor []scheme.Stage) []scheme.Stage {
	all := slices.Concat(processor, stages)
	for _, s := range slices.Backward(processor) {
		s.Weight = bridge.Expr(bridge.Poly(s.Weight).Neg())
		all = append(all, s)
	}
	return all
}

func (f *family) newUnknown(centre float64) ring.Poly {
	symbol := ring.Symbol(fmt.Sprintf("#u%d", len(f.unknowns)))
	f.unknowns, f.centres = append(f.unknowns, symbol), append(f.centres, centre)
	return symbol.Poly()
}

// sequence returns count unknowns, which read the same backwards if isSymmetric.
func (f *family) sequence(count int, isSymmetric bool, centre func(i int) float64) []ring.Poly {
	list := make([]ring.Poly, count)
	for i := range list {
		if mirror := count - 1 - i; isSymmetric && mirror < i {
			list[i] = list[mirror]
		} else {
			list[i] = f.newUnknown(centre(i))
		}
	}
	return list
}

// sweepThrough returns the stages of a sweep through the terms and its adjoint in turn.
func sweepThrough(terms []string, sweeps []ring.Poly) (stages []scheme.Stage) {
	for i, w := range sweeps {
		for k := range terms {
			if i%2 == 1 {
				k = len(terms) - 1 - k
			}
			if last := len(stages) - 1; last >= 0 && stages[last].Term == terms[k] {
				stages[last].Weight = bridge.Expr(bridge.Poly(stages[last].Weight).Add(w))
			} else {
				stages = append(stages, scheme.Stage{Term: terms[k], Weight: bridge.Expr(w)})
			}
		}
	}
	return stages
}

// freeFamily gives each flow a weight of its own.
func freeFamily(terms []string, count int, isSymmetric bool, conditions int) *family {
	f := &family{stages: sweepThrough(terms, make([]ring.Poly, 2*count)), period: 2*len(terms) - 2}
	// The last flow joins the first of the next step, so it is kept only where its weight is needed.
	if !isSymmetric && len(f.stages) > conditions {
		f.stages = f.stages[:len(f.stages)-1]
	}
	flows := map[string]float64{}
	for _, s := range f.stages {
		flows[s.Term]++
	}
	equalShare := func(i int) float64 { return 1 / flows[f.stages[i].Term] }
	for i, w := range f.sequence(len(f.stages), isSymmetric, equalShare) {
		f.stages[i].Weight = bridge.Expr(w)
	}
	return f
}

// composedFamily is symmetric, and made of Strang steps or of sweeps.
func composedFamily(terms []string, count int, isStrang bool) *family {
	f := &family{isStrang: isStrang, period: 1}
	if !isStrang {
		f.steps = f.sequence(2*count, true, func(int) float64 { return 0.5 / float64(count) })
		f.stages, f.period = sweepThrough(terms, f.steps), 2
		return f
	}
	f.steps = f.sequence(count, true, func(int) float64 { return 1 / float64(count) })
	var halves []ring.Poly
	for _, w := range f.steps {
		halves = append(halves, w.Over(2), w.Over(2))
	}
	f.stages = sweepThrough(terms, halves)
	return f
}

// templateFamily takes the symbols in the weights for the unknowns.
func templateFamily(stages []scheme.Stage) *family {
	f, polys := &family{stages: stages}, make([]ring.Poly, len(stages))
	for i, s := range stages {
		polys[i] = bridge.Poly(s.Weight)
		for _, g := range polys[i].Gens() {
			if g == contact.Step || g.Kind != ring.KindSymbol && !g.Poly().IsNumber() {
				fault.Raisef("stage %v: the weights of a template are polynomials in its unknowns; "+
					"write a correction in h as a commutator stage", s)
			}
		}
	}
	f.unknowns = slices.DeleteFunc(ring.AllGens(polys...), func(g *ring.Gen) bool { return g.Kind != ring.KindSymbol })
	slices.SortFunc(f.unknowns, ring.CompareGens)
	f.centres = slices.Repeat([]float64{1 / float64(1+StageCount(stages))}, len(f.unknowns))
	return f
}

// addProcessor gives each bracket of up to this degree an unknown coefficient.
// A symmetric kernel needs only the even degrees.
func (f *family) addProcessor(names []string, highest int, isSymmetric bool) {
	known := map[words.Word]string{}
	for l, name := range names {
		known[letter(l)] = name
	}
	for degree := 1; degree <= highest; degree++ {
		for i, w := range words.Lyndon(len(names), degree) {
			// The sum of the terms commutes with the flow, so one of them is left out.
			if isSymmetric && degree%2 == 1 || degree == 1 && i == 0 {
				continue
			}
			name := bracketed(w, known, commutator.Name)
			f.processor = append(f.processor, scheme.Stage{Term: name, Weight: bridge.Expr(f.newUnknown(0))})
		}
	}
	f.period = 0
}

// at returns the stages for values of the unknowns.
func (f *family) at(stages []scheme.Stage, values []ring.Poly) []scheme.Stage {
	rewriter := ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		if i := slices.Index(f.unknowns, g); i >= 0 {
			return values[i], true
		}
		return ring.Poly{}, false
	})
	stages = slices.Clone(stages)
	for i, s := range stages {
		stages[i].Weight = bridge.Expr(rewriter.Of(bridge.Poly(s.Weight)))
	}
	return stages
}
