package ring

import (
	"slices"
	"strconv"
	"strings"
)

// Dim is the number of components of the vector symbols. It gives vector calculus
// one interface, whether vectors are lists of components or branches.
type Dim int

// AnyDim stands for every dimension at once.
const AnyDim Dim = 0

// Vector holds one polynomial for each component; in AnyDim, one that is linear in branches.
type Vector []Poly

// IsVectorName reports whether a symbol with this name is a vector in AnyDim.
func IsVectorName(name string) bool { return name == "x" || name == "p" }

// Names returns the symbols of a vector's components: x in one dimension, else x1, x2, ….
func (d Dim) Names(vector string) []string {
	if d <= 1 {
		return []string{vector}
	}
	names := make([]string, d)
	for i := range names {
		names[i] = vector + strconv.Itoa(i+1)
	}
	return names
}

// Variable returns the vector symbol with this name.
func (d Dim) Variable(name string) Vector {
	if d == AnyDim {
		return Vector{branch(Symbol(name), 0, nil).Poly()}
	}
	var v Vector
	for _, component := range d.Names(name) {
		v = append(v, Var(component))
	}
	return v
}

// Gradient returns the derivative of a scalar by the vector symbol with this name.
func (d Dim) Gradient(p Poly, name string) Vector {
	if d == AnyDim {
		return Vector{gradient(p, Symbol(name))}
	}
	isComponent := func(symbol *Gen) bool { return strings.TrimRight(symbol.Name, "0123456789") == name }
	p = writtenOutIf(p, func(loop *Gen) bool { return slices.ContainsFunc(loop.Symbols(), isComponent) })
	const fewComponents = 3
	if d <= fewComponents {
		return d.Variable(name).Map(func(component Poly) Poly { return p.Diff(component.Gen()) })
	}
	// Each term holds few components, so one pass over the terms serves all.
	sums, partials := make([]Builder, d), map[*Gen]*derivation{}
	for _, t := range p.terms {
		for g, exp := range t.Mono.All() {
			for _, symbol := range g.Symbols() {
				digits, isComponent := strings.CutPrefix(symbol.Name, name)
				index, err := strconv.Atoi(digits)
				if !isComponent || err != nil || index < 1 || index > int(d) || digits[0] == '0' {
					continue
				}
				if partials[symbol] == nil {
					partials[symbol] = partial(symbol)
				}
				sums[index-1].AddProduct(t.lowered(g, exp), partials[symbol].OfGen(g))
			}
		}
	}
	gradient := make(Vector, d)
	for i := range gradient {
		gradient[i] = sums[i].Poly()
	}
	return gradient
}

// laplacianSign starts the name of a jet that stands, in AnyDim, for the Laplacian of the function that the rest names.
const laplacianSign = "Δ"

// LaplacianOf returns the function of which a jet's name is a Laplacian, and how often that is taken.
func LaplacianOf(name string) (function string, times int) {
	return strings.TrimLeft(name, laplacianSign), strings.Count(name, laplacianSign)
}

// Laplacian returns that of a scalar by x. In AnyDim it is known only for a sum of opaque functions of x alone
// with constant factors, since that of a contraction has a loop, and that of |x|² holds the dimension.
func (d Dim) Laplacian(p Poly) (_ Poly, ok bool) {
	var sum Builder
	if d != AnyDim {
		for i, slope := range d.Gradient(p, "x") {
			sum.Add(slope.Diff(d.Component("x", i+1).Gen()))
		}
		return sum.Poly(), true
	}
	x := Symbol("x")
	for m, factor := range p.Collect(func(g *Gen) bool { return g.DependsOn(x) }) {
		switch g := m.soleGen(); {
		case m == "":
		case g == nil || g.Kind != KindJet || len(g.Args) != 1 || g.Args[0].Gen() != x:
			return Poly{}, false
		default:
			sum.Add(Jet(laplacianSign+g.Name, g.Args, nil).Poly().Mul(factor))
		}
	}
	return sum.Poly(), true
}

// Component returns one component of a vector symbol, counted from 1.
func (d Dim) Component(vector string, index int) Poly {
	if d == 1 {
		return Var(vector)
	}
	return Var(vector + strconv.Itoa(index))
}

// Dot returns u·v.
func (d Dim) Dot(u, v Vector) Poly {
	var sum Builder
	products := 0.0
	for i := range u {
		products += float64(u[i].Len()) * float64(v[i].Len())
	}
	checkExpansion(products, 0)
	if d != AnyDim {
		for i := range u {
			sum.Add(u[i].Mul(v[i]))
		}
		return sum.Poly()
	}
	for _, t := range u[0].terms {
		a, rest := splitVector(t.Mono)
		for _, w := range v[0].terms {
			b, other := splitVector(w.Mono)
			sum.AddTerm(rest.Times(other).Times(join(a, b).Mono(1)), t.Coef.Mul(w.Coef))
		}
	}
	return sum.Poly()
}

// Matrix applies the constant symmetric matrix with this name. Its entries are
// named M_1_1, M_1_2, …, and M in one dimension.
func (d Dim) Matrix(name string, v Vector) Vector {
	switch d {
	case AnyDim:
		return Vector{mapBranches(v[0], func(b *Gen) *Gen { return branch(Symbol(name), 0, []Edge{{0, b}}) })}
	case 1:
		return v.Scale(Var(name))
	}
	checkExpansion(float64(d)*v.terms(), 0)
	image := make(Vector, d)
	for i := range image {
		row := make(Vector, d)
		for j := range row {
			row[j] = Var(name + "_" + strconv.Itoa(min(i, j)+1) + "_" + strconv.Itoa(max(i, j)+1))
		}
		image[i] = d.Dot(row, v)
	}
	return image
}

// Map applies a linear map to each component.
func (v Vector) Map(f func(Poly) Poly) Vector {
	image := make(Vector, len(v))
	for i, component := range v {
		image[i] = f(component)
	}
	return image
}

// Scale returns c·v.
func (v Vector) Scale(c Poly) Vector {
	if c.Len() > 1 {
		checkExpansion(float64(c.Len())*v.terms(), 0)
	}
	return v.Map(c.Mul)
}

// terms counts over all components, since the limit on a product holds for the whole vector.
func (v Vector) terms() (count float64) {
	for _, component := range v {
		count += float64(component.Len())
	}
	return count
}

// Add returns v + w.
func (v Vector) Add(w Vector) Vector {
	sum := slices.Clone(v)
	for i := range sum {
		sum[i] = sum[i].Add(w[i])
	}
	return sum
}

// Direction is one order of a derivative: by the vector symbol By, along a vector.
type Direction struct {
	By    string
	Along Vector
}

// Contract differentiates f in each direction, holding the directions constant.
// With free other than "", it also differentiates by that symbol and returns a
// vector; otherwise the scalar is the result's one element.
func (d Dim) Contract(f Poly, directions []Direction, free string) Vector {
	// Stand-ins that depend on nothing take the derivatives, and are then replaced.
	standIn := func(i int) string { return "#" + strconv.Itoa(i) + "_" }
	for i, direction := range directions {
		f = d.Dot(d.Gradient(f, direction.By), d.Variable(standIn(i)))
	}
	if free != "" {
		f = d.Dot(d.Gradient(f, free), d.Variable(standIn(-1)))
	}
	for i, direction := range directions {
		f = d.Dot(d.Gradient(f, standIn(i)), direction.Along)
	}
	if free != "" {
		return d.Gradient(f, standIn(-1))
	}
	return Vector{f}
}

// Expand writes a scalar of AnyDim in d components.
func (d Dim) Expand(p Poly) Poly { return d.Expander().Of(p) }

// Expander returns a rewriter that expands scalars of AnyDim in d components.
func (d Dim) Expander() *Rewriter {
	vectors := map[*Gen]Vector{}
	// contract writes one node in components, from its branches, and along remembers the vector of each branch.
	var contract func(r *Rewriter, g *Gen) Vector
	along := func(r *Rewriter, b *Gen) Vector {
		if vectors[b] == nil {
			vectors[b] = contract(r, b)
		}
		return vectors[b]
	}
	contract = func(r *Rewriter, g *Gen) Vector {
		head, edges := g.Head, g.Edges
		if head.Kind == KindJet {
			directions, free := make([]Direction, len(edges)), ""
			for i, e := range edges {
				directions[i] = Direction{head.Args[e.Port].Gen().Name, along(r, e.To)}
			}
			if g.Kind == KindBranch {
				free = head.Args[g.Port].Gen().Name
			}
			return d.Contract(r.OfGen(head), directions, free)
		}
		if g.Kind == KindTree { // of a vector or a matrix: cut the first edge, and take the dot product
			rest := branch(head, 0, slices.Clone(edges[1:]))
			return Vector{d.Dot(along(r, edges[0].To), along(r, rest))}
		}
		if len(edges) == 0 {
			return d.Variable(head.Name)
		}
		return d.Matrix(head.Name, along(r, edges[0].To))
	}
	return NewRewriter(func(r *Rewriter, g *Gen) (Poly, bool) {
		switch g.Kind {
		case KindTree:
			return contract(r, g)[0], true
		case KindJet:
			CheckArguments(int(d))
			var args []Poly
			var orders []int
			for slot, arg := range g.Args {
				parts := Vector{r.Of(arg)}
				if symbol := arg.Symbol(); symbol != nil && IsVectorName(symbol.Name) {
					parts = d.Variable(symbol.Name)
				}
				args = append(args, parts...)
				orders = append(orders, slices.Repeat(g.Orders[slot:slot+1], len(parts))...)
			}
			name, laplacians := LaplacianOf(g.Name)
			jet := Jet(name, args, orders).Poly()
			for range laplacians {
				jet, _ = d.Laplacian(jet)
			}
			return jet, true
		}
		return Poly{}, false
	})
}

// ScalarVector returns "x" or "p" if p uses that symbol as a scalar, which only one dimension allows.
func (p Poly) ScalarVector() string {
	for _, g := range p.Gens() {
		if g.Kind == KindSymbol && IsVectorName(g.Name) {
			return g.Name
		}
		if g.Kind == KindJet {
			for slot, arg := range g.Args {
				if name := arg.ScalarVector(); name != "" && (arg.Symbol() == nil || g.Orders[slot] > 0) {
					return name
				}
			}
		} else if g.Args != nil {
			if name := g.Args[0].ScalarVector(); name != "" {
				return name
			}
		}
	}
	return ""
}
