package rule

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// inComponents returns the program on scalars, and its dimension. That is 0 if the one scalar stands for a vector of any length.
func (r *reading) inComponents(p *update.Program, functionSettings []string) (_ *update.Program, dim int) {
	if r.gradients == nil && r.opts.Dim > 1 {
		fault.Raisef("a dimension is for a rule with ∇f; without one, each variable is one number")
	}
	functions := reader.New(slices.Concat(functionSettings, r.parameterSettings()))
	functions.Grouped = r.Grouped
	dim = r.opts.Dim
	var calls []reader.Formula
	for _, setting := range functionSettings {
		left, _, _ := strings.Cut(setting, "=")
		calls = append(calls, functions.Parse("setting", reader.SetName(left)+"(x)"))
	}
	if calls != nil {
		implied, _ := functions.Read(dim, calls...)
		dim = max(1, int(implied))
	}
	if dim == 0 && r.gradients != nil && r.couplings == nil && isLinearInVectors(p) {
		return p, 0
	}
	if dim == 0 && r.gradients != nil {
		r.Warnf("this rule is no sum of vectors with constant factors, so it is read in one dimension; --dim reads it coordinate by coordinate in more")
	}
	if dim > 1 {
		for _, place := range r.couplings {
			place.Raisef("a rule is read coordinate by coordinate, so a norm, a dot product or a Hessian needs one dimension")
		}
		p = spread(p, dim)
	}
	dim = max(1, dim)
	if calls == nil {
		return p, dim
	}
	_, bodies := functions.Read(dim, calls...)
	var formals []*ring.Gen
	for _, component := range ring.Dim(dim).Variable("x") {
		formals = append(formals, component.Gen())
	}
	for i, body := range bodies {
		p = p.Map(func(v ring.Poly) ring.Poly { return v.Define(reader.SetName(functionSettings[i]), formals, body) })
	}
	return p, dim
}

// parameterSettings returns those that the body of a function may use.
func (r *reading) parameterSettings() []string {
	return slices.DeleteFunc(slices.Clone(r.opts.Settings), func(setting string) bool {
		left, _, _ := strings.Cut(setting, "=")
		return strings.Contains(left, "(") || syntax.IsCoordinate(reader.SetName(left))
	})
}

// isLinearInVectors reports whether each value is a sum of variables and of gradients at such sums, with constant factors.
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
			return g.Kind != ring.KindSymbol && !(g.Kind == ring.KindJet && g.Order() == 1 && slices.Contains(p.Gradients, g.Name) && isLinear(g.Args[0]))
		})
	}
	return !slices.ContainsFunc(p.Polys(), func(v ring.Poly) bool { return !isLinear(v) })
}

// spread gives each variable dim components. Only a gradient, and its function, see all of them.
func spread(p *update.Program, dim int) *update.Program {
	vectors, unknowns := slices.Concat(p.Variables(), p.Noise), p.Unknowns()
	componentOf := func(g *ring.Gen, i int) *ring.Gen {
		name := p.Names.Outer(g.Name)
		if last := name[len(name)-1]; '0' <= last && last <= '9' {
			name += "_"
		}
		component := ring.Symbol(p.Names.Inner(name + strconv.Itoa(i+1)))
		if slices.Contains(unknowns, component) || slices.Contains(vectors, component) {
			fault.Raisef("%s%d would be a component of %[1]s, and has another meaning; give one of them another name", name, i+1)
		}
		return component
	}
	rewriters := make([]*ring.Rewriter, dim)
	for i := range rewriters {
		rewriters[i] = ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
			if slices.Contains(vectors, g) {
				return componentOf(g, i).Poly(), true
			}
			if g.Kind != ring.KindJet || !slices.Contains(p.Gradients, g.Name) {
				return ring.Poly{}, false
			}
			args, orders := make([]ring.Poly, dim), make([]int, dim)
			for k := range args {
				args[k] = rewriters[k].Of(g.Args[0])
			}
			orders[i] = g.Order()
			return ring.Jet(g.Name, args, orders).Poly(), true
		})
	}
	all := func(gens []*ring.Gen) (components []*ring.Gen) {
		for _, g := range gens {
			for i := range dim {
				components = append(components, componentOf(g, i))
			}
		}
		return components
	}
	wide := &update.Program{State: all(p.State), Noise: all(p.Noise), Names: p.Names, Gradients: p.Gradients}
	for _, s := range p.Statements {
		var values []ring.Poly
		for _, v := range s.Values {
			for _, rewriter := range rewriters {
				values = append(values, rewriter.Of(v))
			}
		}
		s.Targets, s.Values = all(s.Targets), values
		wide.Statements = append(wide.Statements, s)
	}
	return wide
}
