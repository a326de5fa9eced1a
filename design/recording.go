package design

import (
	"slices"

	"github.com/bchcalc/bchcalc/design/internal/product"
	"github.com/bchcalc/bchcalc/design/internal/tape"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/evaluate"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// recording puts the rows of a model, which are analytic in the unknowns, on a tape.
type recording struct {
	*tape.Recorder
	unknowns         []*ring.Gen
	values, inverses []tape.Value
	hasInverses      bool
}

// newRecording takes the unknowns as its inputs, and then their inverses.
func newRecording(unknowns []*ring.Gen, isComplex bool) *recording {
	r := &recording{Recorder: tape.NewRecorder(), unknowns: unknowns}
	for _, list := range []*[]tape.Value{&r.values, &r.inverses} {
		for range unknowns {
			value := tape.Value{Re: r.Input()}
			if isComplex {
				value.Im = r.Input()
			}
			*list = append(*list, value)
		}
	}
	return r
}

// weight records a polynomial in the unknowns and their inverses. Its terms are sorted, so that all runs round alike.
func (r *recording) weight(p ring.Poly) tape.Value { return evaluate.In(r).Sum(p.Sorted()) }

// A recording is an evaluate.Arithmetic.

func (r *recording) Zero() tape.Value               { return tape.Value{} }
func (r *recording) One() tape.Value                { return tape.One }
func (r *recording) Add(a, b tape.Value) tape.Value { return r.MulAdd(a, tape.One, b) }

func (r *recording) AddMultiple(sum tape.Value, c ring.Rat, x tape.Value) tape.Value {
	return r.MulAdd(sum, r.number(ring.Constant(c)), x)
}

func (r *recording) TimesPower(x tape.Value, g *ring.Gen, exp int) tape.Value {
	if g.Kind != ring.KindSymbol {
		return r.Mul(x, r.number(ring.Term{Mono: g.Mono(exp), Coef: ring.Integer(1)}.Poly()))
	}
	bases := r.values
	if exp < 0 { // a tape cannot divide
		bases, exp = r.inverses, -exp
		r.hasInverses = true
	}
	base := bases[slices.Index(r.unknowns, g)]
	for range exp {
		x = r.Mul(x, base)
	}
	return x
}

func (r *recording) number(p ring.Poly) tape.Value {
	value, _ := zero.Complex(p)
	return r.Constant(value)
}

// rows returns the equations and errors of a model, and then their derivatives by each unknown.
func (r *recording) rows(m *model) [][]tape.Value {
	listed := m.list
	if m.ofLogarithm {
		listed = product.Subwords(m.list)
	}
	weights := make([]tape.Value, len(m.weights))
	for i, w := range m.weights {
		weights[i] = r.weight(w)
	}
	values, byFactor := product.NewPlan(listed, m.kinds).Record(r.Recorder, m.factors, weights)
	columns := [][]tape.Value{values}
	for _, g := range r.unknowns {
		column := make([]tape.Value, len(listed))
		for factor, w := range m.weights {
			slope := r.weight(w.Diff(g))
			for i, derivative := range byFactor[factor] {
				column[i] = r.MulAdd(column[i], slope, derivative)
			}
		}
		columns = append(columns, column)
	}
	if m.ofLogarithm {
		columns = r.logarithm(m.list, listed, columns)
	}
	for i, target := range m.targets {
		columns[0][i] = r.MulAdd(columns[0][i], tape.One, r.Constant(complex(-target, 0)))
	}
	for c, column := range columns {
		columns[c] = make([]tape.Value, len(m.equations)+len(m.errors))
		for i, row := range slices.Concat(m.equations, m.errors) {
			for _, e := range row {
				columns[c][i] = r.MulAdd(columns[c][i], r.Constant(complex(e.value, 0)), column[e.index])
			}
		}
	}
	return columns
}

// logarithm turns the values of the subwords, and their derivatives, into those of the words in the logarithm.
func (r *recording) logarithm(list, subwords []words.Word, columns [][]tape.Value) [][]tape.Value {
	mapped := make([][]tape.Value, len(columns))
	for _, w := range list {
		value, slopes := product.Logarithm(r.Recorder, w, subwords, columns[0])
		mapped[0] = append(mapped[0], value)
		for c := 1; c < len(columns); c++ {
			var sum tape.Value
			for i, slope := range slopes {
				sum = r.MulAdd(sum, slope, columns[c][i])
			}
			mapped[c] = append(mapped[c], sum)
		}
	}
	return mapped
}

// outputs lists the residual, and then the Jacobian by columns. A complex unknown or row is two real ones.
// Of the first rows, which are weights that must be positive, only the real part counts.
func (r *recording) outputs(columns [][]tape.Value, positive int, isComplex bool) (outputs []tape.Node) {
	add := func(column []tape.Value, turn func(tape.Value) tape.Value) {
		for i, v := range column {
			outputs = append(outputs, turn(v).Re)
			if isComplex && i >= positive {
				outputs = append(outputs, turn(v).Im)
			}
		}
	}
	for c, column := range columns {
		add(column, func(v tape.Value) tape.Value { return v })
		if isComplex && c > 0 { // the derivative by the imaginary part is i times that by the real one
			add(column, func(v tape.Value) tape.Value { return tape.Value{Re: r.Neg(v.Im), Im: v.Re} })
		}
	}
	return outputs
}
