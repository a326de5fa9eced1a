package flow

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/kernel"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// LargestBlock is the most coordinates that one matrix exponential couples. Its cost grows as their cube.
const LargestBlock = 128

// Linear is the flow of an affine field with constant coefficients, by the exponential of each uncoupled block.
// The places of its layout are those among the Coordinates.
//
// Under H = Q + γs, where Q has the parts Q₂, Q₁ and Q₀ by degree in x and p, the velocity of s is quadratic.
// But w = s − x·p/2 has w′ = −γw − Q₁/2 − Q₀ by Euler's theorem, so the flow is affine in x, p and w.
type Linear struct {
	kernel.Layout
	Values []ring.Poly // that add up to the entries of the field, and then the centre of each pair, if there is one
	rate   ring.Poly   // γ
}

// affine holds the coefficient of each coordinate, by its place, and the constant under the key constantPart.
type affine map[int]ring.Poly

const constantPart = -1

// affineOf reports false if p is not affine in the coordinates, with constant coefficients.
func affineOf(p ring.Poly, places map[*ring.Gen]int) (_ affine, ok bool) {
	isCoordinate := func(g *ring.Gen) bool {
		_, is := places[g]
		return is
	}
	varies := func(g *ring.Gen) bool { return slices.ContainsFunc(g.Symbols(), isCoordinate) }
	parts := affine{}
	for varying, factor := range p.Collect(varies) {
		if varying == "" {
			parts[constantPart] = factor
			continue
		}
		g := varying.At(0).ID.Gen()
		if varying != g.Mono(1) || !isCoordinate(g) {
			return nil, false
		}
		parts[places[g]] = factor
	}
	return parts, true
}

// linearField is a field on its way to a Linear.
type linearField struct {
	rows   []affine // the velocity of each coordinate
	action affine   // −Q₁/2, which the blocks add to w
	rate   ring.Poly
	pairs  int // positions that have a momentum
}

// recogniseAffine is for a field or a Poisson system, whose element is multiplied out.
func (s Space) recogniseAffine(element ring.Poly) *closedForm {
	places, velocity := placesOf(s.Positions), s.definition.Structure.Velocity(element)
	var field linearField
	for _, g := range s.Positions {
		row, ok := affineOf(velocity(g), places)
		if !ok {
			return nil
		}
		field.rows = append(field.rows, row)
	}
	return field.form()
}

// recogniseQuadratic is for a contact term that is multiplied out.
func (s Space) recogniseQuadratic(term ring.Poly) *closedForm {
	field := s.quadraticField(term)
	if field == nil {
		return nil
	}
	form := field.form()
	if form.linear != nil {
		s.addCentred(form.linear, term, field.centre())
	}
	return form
}

// quadraticField reads x′ = ∂H/∂p and p′ = −∂H/∂x − γp from each product. It is nil if the term is not quadratic.
func (s Space) quadraticField(term ring.Poly) *linearField {
	n, places := len(s.Positions), placesOf(s.Coordinates())
	field := linearField{rows: make([]affine, 2*n+1), action: affine{}, pairs: n}
	add := func(row, column int, value ring.Poly) {
		if field.rows[row] == nil {
			field.rows[row] = affine{}
		}
		field.rows[row][column] = field.rows[row][column].Add(value)
	}
	addDerivative := func(by, column int, value ring.Poly) {
		if by < n {
			add(by+n, column, value.Neg())
		} else {
			add(by-n, column, value)
		}
	}
	for varying, factor := range term.Collect(contact.HoldsCoordinate) {
		factors, ok := factorsOf(varying, places)
		switch {
		case varying == contact.S.Mono(1):
			field.rate = factor
			for row := n; row <= 2*n; row++ {
				add(row, row, factor.Neg())
			}
		case !ok || slices.Contains(factors, places[contact.S]):
			return nil
		case len(factors) == 0:
			add(2*n, constantPart, factor.Neg())
		case len(factors) == 1:
			addDerivative(factors[0], constantPart, factor)
			field.action[factors[0]] = factor.Over(2).Neg()
		default:
			addDerivative(factors[0], factors[1], factor)
			addDerivative(factors[1], factors[0], factor)
		}
	}
	return &field
}

// factorsOf returns the places of the factors of a product of at most two coordinates.
func factorsOf(product ring.Mono, places map[*ring.Gen]int) (factors []int, ok bool) {
	for g, exp := range product.All() {
		place, isCoordinate := places[g]
		if !isCoordinate || exp < 0 || len(factors)+exp > 2 {
			return nil, false
		}
		factors = append(factors, slices.Repeat([]int{place}, exp)...)
	}
	return factors, true
}

// entry is a coefficient of a block's matrix.
type entry struct {
	row, column int
	value       ring.Poly
}

// blockKind is a matrix, with the members of all blocks that have it.
type blockKind struct {
	size    int
	entries []entry
	members []int
}

// form splits the field into blocks. If one is too large, the form only says so.
func (f linearField) form() *closedForm {
	l := &Linear{rate: f.rate}
	for i := range f.pairs {
		if f.rows[i] != nil || f.rows[i+f.pairs] != nil {
			l.At, l.Pairs = append(l.At, i, i+f.pairs), l.Pairs+1
		}
	}
	if tooLarge := l.addBlocks(f); tooLarge > 0 {
		return &closedForm{tooLarge: tooLarge}
	}
	l.Centred = l.Kinds()
	return &closedForm{name: "matrix exponential", linear: l}
}

// addBlocks adds the kinds of a field's blocks, or else returns the size of one that is too large.
func (l *Linear) addBlocks(f linearField) (tooLarge int) {
	links := func(i int) (others []int) {
		for j := range f.rows[i] {
			if j != constantPart {
				others = append(others, j)
			}
		}
		return others
	}
	var kinds []*blockKind
	byMatrix := map[string]*blockKind{}
	for _, members := range matrix.Components(len(f.rows), links) {
		if len(members) > LargestBlock {
			return len(members)
		}
		entries := f.entries(members)
		if entries == nil {
			continue
		}
		var key strings.Builder
		for _, e := range entries {
			fmt.Fprintf(&key, "%d %d %d %q ", len(members), e.row, e.column, e.value.Identity())
		}
		kind := byMatrix[key.String()]
		if kind == nil {
			kind = &blockKind{size: len(members), entries: entries}
			byMatrix[key.String()], kinds = kind, append(kinds, kind)
		}
		kind.members = append(kind.members, members...)
	}
	for _, kind := range kinds {
		place := l.AddKind(kind.size, kind.members)
		for _, e := range kind.entries {
			for _, value := range entryParts(e.value) {
				l.Places, l.Values = append(l.Places, place(e.row, e.column)), append(l.Values, value)
			}
		}
	}
	return 0
}

// entryParts splits an entry, so that the kernel can add it up with twice the digits.
// In float64, the sum of a stiff spring and a soft one would lose the soft one.
func entryParts(value ring.Poly) (parts []ring.Poly) {
	for _, t := range value.Terms() {
		part := t.Poly()
		if nearest, _ := t.Coef.Big().Float64(); t.Mono == "" && program.IsFinite(nearest) && math.Abs(nearest) > tiny {
			head := ring.Exactly(nearest)
			parts, part = append(parts, head), part.Sub(head)
		}
		if !part.IsZero() {
			parts = append(parts, part)
		}
	}
	return parts
}

// tiny is the size below which the rounding error of a float64 may be too small for another.
const tiny = 1e-250

// entries returns those of a block that are not zero, in the rows and columns of kernel.Layout.
func (f linearField) entries(members []int) (entries []entry) {
	size, columns := len(members), append(slices.Clone(members), constantPart)
	addRow := func(row int, values affine, columns []int) {
		for column, j := range columns {
			if !values[j].IsZero() {
				entries = append(entries, entry{row, column, values[j]})
			}
		}
	}
	for row, i := range members {
		addRow(row, f.rows[i], columns)
	}
	before := len(entries)
	addRow(size+1, f.action, members)
	if len(entries) > before && !f.rate.IsZero() {
		entries = append(entries, entry{size + 1, size + 1, f.rate.Neg()})
	}
	return entries
}

// constants lists γ and the values.
func (l *Linear) constants() []ring.Poly { return append([]ring.Poly{l.rate}, l.Values...) }

// linearFlow takes the values of the constants, and keeps the exponentials of the durations that it has met.
func linearFlow[T any](ar program.Arithmetic[T], l *Linear, values []T, size int) Flow[T] {
	// A scheme has few durations, but a search for weights has no end of them.
	const mostKept = 64
	var durations []T
	var exponentials [][]T
	kernels, flat, work := kernel.In(ar), make([]T, size), make([]T, l.Work)
	return func(z *State[T], duration T) (sigma T, err error) {
		i := slices.IndexFunc(durations, func(known T) bool { return ar.Size(ar.Sub(known, duration)) == 0 })
		if i < 0 {
			if len(durations) == mostKept {
				durations, exponentials = nil, nil
			}
			i, durations = len(durations), append(durations, duration)
			exponentials = append(exponentials, kernels.Exponentials(&l.Layout, values[1:], duration, work))
		}
		z.Store(flat)
		kernels.Advance(&l.Layout, flat, exponentials[i], values[1:], work)
		if !isFinite(ar, flat) {
			return sigma, notFinite("")
		}
		z.Load(flat)
		return ar.Mul(values[0], duration), nil
	}
}
