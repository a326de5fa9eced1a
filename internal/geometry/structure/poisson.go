package structure

import (
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Poisson holds the functions of the positions, with {a,b} = ∇a·J∇b.
type Poisson struct {
	coordinates []*ring.Gen
	matrix      []map[int]ring.Poly // J by rows, without its zeros
	pin         *ring.Pin
}

// Entry says that {x_Row, x_Column} = Value, counting from 0.
type Entry struct {
	Row, Column int
	Value       ring.Poly
}

// NewPoisson completes the entries to an antisymmetric matrix.
func NewPoisson(dim ring.Dim, entries []Entry) *Poisson {
	p := &Poisson{coordinates: symbols(dim.Names("x"))}
	var held []ring.Poly
	for _, g := range p.coordinates {
		held, p.matrix = append(held, g.Poly()), append(p.matrix, map[int]ring.Poly{})
	}
	for _, e := range entries {
		p.matrix[e.Row][e.Column], p.matrix[e.Column][e.Row] = e.Value, e.Value.Neg()
		held = append(held, e.Value)
	}
	p.pin = ring.NewPin(held...)
	return p
}

func (*Poisson) Energy(element ring.Poly) ring.Poly          { return element }
func (*Poisson) Label(ring.Mono, func(string) string) string { return "" }
func (p *Poisson) Coordinates() []*ring.Gen                  { return slices.Clone(p.coordinates) }

func (*Poisson) Description() Description {
	return Description{
		Kind: PoissonKind, Title: "modified Hamiltonian", Symbol: "H̃", LaTeX: `\tilde H`,
		Convention: "functions with a Poisson bracket, z' = {z,H}",
	}
}

func (p *Poisson) Hold() { p.pin.Hold() }

// along returns {·,element}, the derivative along the flow of the element.
func (p *Poisson) along(element ring.Poly) func(ring.Poly) ring.Poly {
	velocities := make([]ring.Poly, len(p.coordinates))
	for j, g := range p.coordinates {
		if element.DependsOn(g) {
			slope := element.Diff(g)
			for i, entry := range p.matrix[j] {
				velocities[i] = velocities[i].Sub(entry.Mul(slope))
			}
		}
	}
	return func(f ring.Poly) ring.Poly {
		var sum ring.Builder
		for i, velocity := range velocities {
			if !velocity.IsZero() {
				sum.Add(f.Diff(p.coordinates[i]).Mul(velocity))
			}
		}
		return sum.Poly()
	}
}

func (p *Poisson) Bracket(a, b ring.Poly) ring.Poly { return p.along(b)(a) }

func (p *Poisson) Adjoint(term ring.Poly) Operator {
	return Operator{Derivative: p.Velocity(term.Neg())}
}

func (p *Poisson) State() (positions, momenta []*ring.Gen) { return slices.Clone(p.coordinates), nil }

func (p *Poisson) Velocity(element ring.Poly) func(*ring.Gen) ring.Poly {
	derivative := p.along(element)
	return func(g *ring.Gen) ring.Poly { return derivative(g.Poly()) }
}

func (*Poisson) Parts(element ring.Poly) []Part { return []Part{{Value: element}} }

// BrokenTriple returns three coordinates whose cyclic sum {a,{b,c}} + … is not proved zero, with that sum, or nil.
func (p *Poisson) BrokenTriple() (triple []*ring.Gen, sum ring.Poly) {
	z := p.coordinates
	nested := func(a, b, c int) ring.Poly {
		var sum ring.Builder
		for l, entry := range p.matrix[a] {
			sum.Add(entry.Mul(p.matrix[b][c].Diff(z[l])))
		}
		return sum.Poly()
	}
	varies := func(a, b int) bool { return len(p.matrix[a][b].Symbols()) > 0 }
	for i := range z {
		for j := i + 1; j < len(z); j++ {
			for k := 0; k < len(z) && varies(i, j); k++ {
				if sum := ring.Sum(nested(i, j, k), nested(j, k, i), nested(k, i, j)); !zero.Proved(sum) {
					return []*ring.Gen{z[i], z[j], z[k]}, sum
				}
			}
		}
	}
	return nil, ring.Poly{}
}

func (p *Poisson) Definition() (entries []ring.Poly) {
	p.Hold()
	for _, row := range p.matrix {
		entries = slices.AppendSeq(entries, maps.Values(row))
	}
	return entries
}
