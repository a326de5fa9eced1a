package verify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/modified"
)

// prediction is the modified Hamiltonian of a concrete system, derived as far as it is needed.
type prediction struct {
	ctx       context.Context
	space     flow.Space
	system    *bracket.System // with the functions below in place of what they stand for
	scheme    scheme.Scheme
	functions map[string]ring.Poly
	// form, if set, has named the functions of the original system, whose terms then stay in vector notation.
	form     *general.Form
	original *bracket.System
	series   *modified.Series
	isLarge  bool // the original system is never written out
	first    int  // the lowest power of h that can hold a real correction; 0 if the terms commute
}

var position = ring.Symbol("x")

func newPrediction(
	ctx context.Context, model *flow.Model, system *bracket.System, s scheme.Scheme, k kind, isClaimed bool,
) *prediction {
	p := &prediction{
		ctx: ctx, space: model.Space, system: system, original: system, scheme: s,
		functions: map[string]ring.Poly{},
	}
	isShorter := func() bool { return general.IsLarge(system) || splitting.Bind(system, s).WithDifferences() != nil }
	if model.IsLarge() || !isClaimed && isShorter() {
		p.form = general.Of(system)
	}
	if p.form != nil {
		p.system, p.isLarge = p.form.System, model.IsLarge()
	} else if k.simplify != nil {
		p.system = k.simplify(p)
	}
	p.series = fault.Must(modified.Leading(ctx, p.system, s))
	p.first = p.series.Order()
	return p
}

// withOpaqueFunctions gives each function of x in the terms a name. Multiplied out,
// the high powers of h would be many times longer to derive and to evaluate.
func (p *prediction) withOpaqueFunctions() *bracket.System {
	if p.space.Dim != 1 {
		return p.system
	}
	var terms []string
	for _, t := range p.system.Terms() {
		groups := bridge.Poly(t.Expr).Collect(func(g *ring.Gen) bool {
			return slices.ContainsFunc(g.Symbols(), func(symbol *ring.Gen) bool { return symbol != position })
		})
		var monomials, sum ring.Builder
		for m := range groups {
			monomials.AddTerm(m, ring.Integer(1))
		}
		for _, m := range monomials.Poly().Sorted() {
			factor := groups[m.Mono]
			if factor.Len() > 1 && factor.DependsOn(position) {
				name := fmt.Sprint("c_", len(p.functions))
				p.functions[name], factor = factor, ring.Jet(name, []ring.Poly{position.Poly()}, nil).Poly()
			}
			sum.AddProduct(m, factor)
		}
		terms = append(terms, t.Name+"="+render.String(sum.Poly()))
	}
	return fault.Must(bracket.New(terms, bracket.Dim(1)))
}

func (p *prediction) compile(outputs ...ring.Poly) *program.Program {
	b := p.builder()
	if p.form == nil {
		return b.Compile(outputs...)
	}
	nodes := make([]program.Node, len(outputs))
	for i, output := range outputs {
		nodes[i] = b.Value(output)
	}
	return b.Finish(nodes...)
}

// field compiles the vector field of a Hamiltonian.
func (p *prediction) field(h ring.Poly) *program.Program {
	if p.form == nil {
		return p.compile(p.space.Field(h)...)
	}
	b := p.space.Builder()
	return b.Finish(p.form.In(b).Field(h)...)
}

// correction compiles a field that is so small that float64 is enough for it.
func (p *prediction) correction(h ring.Poly) *program.Correction {
	if p.form == nil {
		return p.builder().CompileCorrection(p.space.Field(h)...)
	}
	return program.AsCorrection(p.field(h))
}

// withGradient compiles a function and its derivatives by the coordinates.
func (p *prediction) withGradient(h ring.Poly) *program.Program {
	if p.form != nil {
		b := p.space.Builder()
		e := p.form.In(b)
		return b.Finish(append([]program.Node{e.Scalar(h)}, e.Gradient(h)...)...)
	}
	outputs := []ring.Poly{h}
	for _, g := range p.space.Coordinates() {
		outputs = append(outputs, h.Diff(g))
	}
	return p.compile(outputs...)
}

// claimed compiles a Hamiltonian in components, where the derived ones are in the general form:
// its field, and its value with its gradient.
func (p *prediction) claimed(h ring.Poly) (field, withGradient *program.Program) {
	b := p.space.Builder()
	value := b.Value(h)
	coordinates := list.Map(p.space.Coordinates(), func(g *ring.Gen) program.Node { return b.Value(g.Poly()) })
	return p.space.CompileField(h), b.Finish(append([]program.Node{value}, b.Gradient(value, coordinates)...)...)
}

func (p *prediction) builder() *program.Builder {
	b := p.space.Builder()
	if p.form != nil {
		p.form.In(b)
	}
	b.Define = func(g *ring.Gen) (ring.Poly, bool) {
		f, ok := p.functions[g.Name]
		for range g.Order() {
			f = f.Diff(position)
		}
		return f, ok && g.Kind == ring.KindJet
	}
	return b
}

func (p *prediction) coefficient(k int) ring.Poly {
	if k > p.series.Order() {
		p.series = fault.Must(modified.Derive(p.ctx, p.system, p.scheme, k))
	}
	return bridge.Poly(p.series.Hamiltonian(k))
}

// cut returns H̃ through h^order, for the runs.
func (p *prediction) cut(order int) ring.Poly {
	var sum ring.Builder
	for k := order; k >= 0; k-- {
		sum.Add(rounding.ShortCoefficients(p.coefficient(k)).Mul(contact.Step.Poly().Pow(k)))
	}
	return sum.Poly()
}

// isResidue reports whether a power holds only the rounding of a processor's weights. A processor can leave
// an error and still cancel the next power, which no audit of the order shows.
func (p *prediction) isResidue(k int) bool {
	sp := splitting.Bind(p.system, p.scheme)
	if weights.Uncertainty(sp.Enter) == 0 || p.coefficient(k).IsZero() {
		return false
	}
	termAt := func(moved []rounding.Weight) ring.Poly {
		other := fault.Must(scheme.New(weights.In(sp.Stages, moved)))
		return bridge.Poly(fault.Must(modified.Derive(p.ctx, p.system, other, k)).Hamiltonian(k))
	}
	return rounding.Excess(weights.Of(sp.Stages), p.coefficient(k), termAt) <= 1
}

// searchWidth is how many powers of h are searched for the next term.
const searchWidth = 4

// next returns the lowest power above this one whose term is not zero. If it finds
// none, it returns the first power that it did not try, and false.
//
// A value well above its rounding, at or beside the points, shows quickly that a term is
// not zero. That it is zero is left to the algebra or, in a large system, to the runs.
func (p *prediction) next(after int, points []flow.State[dd.Number], units []float64) (power int, found bool) {
	start := max(after+1, p.first)
	if p.first == 0 {
		return start, false
	}
	const wellAbove = 1e4 // times the rounding
	// An orbit at rest would hide every term, so each point gets a neighbour, shifted unevenly in each coordinate.
	const byPoint, byCoordinate = 0.1, 0.03
	last := points[len(points)-1]
	points = slices.Clone(points)
	for i, z := range points {
		k := -1
		points = append(points, flow.Convert(z, func(v dd.Number) dd.Number {
			k++
			return v.Add(dd.Of(units[k] * (byPoint*float64(i+1) + byCoordinate*float64(k))))
		}))
	}
	for k := start; k < start+searchWidth; k++ {
		term := p.coefficient(k)
		if p.isResidue(k) {
			continue
		}
		if p.isLarge {
			if !term.IsZero() && p.showsCoarsely(p.compile(term), rounded(last), units) {
				return k, true
			}
			continue
		}
		scalars := p.space.Scalars(term)
		observer := flow.NewObserver(p.space, program.Extended{}, p.compile(scalars...), dd.Number{})
		for i := range points {
			for j, noise := range observer.At(&points[i]).Noise()[:len(scalars)] {
				if math.Abs(observer.Output(j).Hi) > wellAbove*(program.Extended{}).Epsilon()*noise {
					return k, true
				}
			}
		}
		if p.form != nil && general.IsLarge(p.original) {
			continue
		}
		if p.form != nil && !term.IsZero() {
			term = bridge.Poly(fault.Must(modified.Derive(p.ctx, p.original, p.scheme, k)).Hamiltonian(k))
		}
		for name, body := range p.functions {
			term = term.Define(name, []*ring.Gen{position}, body)
		}
		if !zero.Proved(term) {
			return k, true
		}
	}
	return start + searchWidth, false
}
