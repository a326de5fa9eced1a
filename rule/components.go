package rule

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// dimension returns the one that is asked for, or that a cross product, a list or a function under ∇ implies.
// It is 0 if nothing tells.
func (r *reading) dimension() int {
	dim := r.opts.Dim
	if r.hasCross && dim != 0 && dim != 3 {
		fault.Raisef("a cross product needs three dimensions, not %d", dim)
	} else if r.hasCross {
		dim = 3
	}
	if dim == 0 {
		dim = r.listLength
	}
	if implied, bodies := r.bodiesOf(r.gradients, dim); bodies != nil {
		return max(1, implied)
	}
	return dim
}

// bodiesOf reads the formulas of those of some functions that are set, each as a function of the vector x.
func (r *reading) bodiesOf(names []string, dim int) (implied int, bodies map[string]ring.Poly) {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return r.functions[name] == "" })
	if len(names) == 0 {
		return dim, nil
	}
	settings := slices.DeleteFunc(slices.Clone(r.opts.Settings), func(setting string) bool {
		return syntax.IsCoordinate(reader.SetName(setting)) || definesFunction(setting) && isListed(setting)
	})
	if r.step.Name != "h" && !syntax.IsCoordinate(r.step.Name) {
		settings = append(settings, r.step.Name+"=h")
	}
	functions := reader.New(settings)
	functions.Grouped = r.Grouped
	calls := list.Map(names, func(name string) reader.Formula { return functions.Parse("setting", name+"(x)") })
	found, values := functions.Read(dim, calls...)
	bodies = map[string]ring.Poly{}
	for i, name := range names {
		bodies[name] = values[i]
	}
	return int(found), bodies
}

// withFunctions gives the functions their formulas, and returns the dimension.
// That is 0 if each scalar stands for a vector of any length.
func (r *reading) withFunctions(p *update.Program, dim int) (*update.Program, int) {
	if r.gradients == nil {
		return p, max(1, dim)
	}
	var names []string
	for _, g := range p.Unknowns() {
		if g.Kind == ring.KindJet {
			names = append(names, g.Name)
		}
	}
	_, bodies := r.bodiesOf(names, max(1, dim))
	formals := list.Map(ring.Dim(max(1, dim)).Variable("x"), ring.Poly.Gen)
	for name, body := range bodies {
		p = p.Map(func(v ring.Poly) ring.Poly { return v.Define(name, formals, body) })
	}
	if dim == 0 && bodies == nil && !r.mixesComponents && isLinearInVectors(p) {
		return p, 0
	}
	if dim == 0 {
		r.Warnf("this rule is no sum of vectors with constant factors, so it is read in one dimension; " +
			option.Dim + " reads it coordinate by coordinate in more")
	}
	return p, max(1, dim)
}

// isLinearInVectors reports whether each value is a sum of variables and of gradients at such sums,
// with constant factors.
func isLinearInVectors(p *update.Program) bool {
	vectors := slices.Concat(p.Variables(), p.Noise)
	varies := func(g *ring.Gen) bool { return g.Kind == ring.KindJet || slices.ContainsFunc(vectors, g.DependsOn) }
	var isLinear func(v ring.Poly) bool
	isLinear = func(v ring.Poly) bool {
		return !slices.ContainsFunc(ring.Ungrouped(v, nil).Terms(), func(t ring.Term) bool {
			varying, _ := t.Mono.Split(varies)
			if varying.Len() != 1 || varying.At(0).Exp != 1 {
				return true
			}
			g := varying.At(0).ID.Gen()
			isGradient := g.Kind == ring.KindJet && g.Order() == 1 && slices.Contains(p.Gradients, g.Name)
			return g.Kind != ring.KindSymbol && !(isGradient && isLinear(g.Args[0]))
		})
	}
	return !slices.ContainsFunc(p.Polys(), func(v ring.Poly) bool { return !isLinear(v) })
}
