package design

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/design/internal/product"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// model is a family's conditions and error as linear forms in the coefficients of some words.
type model struct {
	list        []words.Word
	targets     []float64 // by word: its coefficient in the exact flow
	ofLogarithm bool      // the coefficients are those in the logarithm of the product
	equations   [][]entry
	errors      [][]entry

	kinds   []product.Makes
	factors []int       // the kind of each, from the left
	weights []ring.Poly // of the factors
}

// addWords lists more words, and returns the place of the first.
func (m *model) addWords(list []words.Word, target func(words.Word) float64) (first int) {
	for _, w := range list {
		m.list, m.targets = append(m.list, w), append(m.targets, target(w))
	}
	return len(m.list) - len(list)
}

// sparse returns the rows of a matrix on the words from first on.
func sparse(matrix *mat.Dense, first int) (rows [][]entry) {
	count, _ := matrix.Dims()
	for i := range count {
		var row []entry
		values := matrix.RawRowView(i)
		const relativeNoise = 1e-14
		noise := relativeNoise * floats.Norm(values, math.Inf(1))
		for j, v := range values {
			if math.Abs(v) > noise {
				row = append(row, entry{first + j, v})
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func eachAlone(first, count int) (rows [][]entry) {
	for i := range count {
		rows = append(rows, []entry{{first + i, 1}})
	}
	return rows
}

func inverseFactorial(n int) float64 { return 1 / math.Gamma(float64(n+1)) }

// stageModel works on the words in the terms.
func (j *job) stageModel(f *family) *model {
	m := &model{ofLogarithm: j.on != nil}
	var kinds []string
	for _, s := range slices.Backward(f.whole()) {
		if !slices.Contains(kinds, s.Term) {
			kinds = append(kinds, s.Term)
			m.kinds = append(m.kinds, exponentialOf(words.NewElement(s.Term, j.names)))
		}
		m.factors = append(m.factors, slices.Index(kinds, s.Term))
		m.weights = append(m.weights, bridge.Poly(s.Weight))
	}
	target := func(w words.Word) float64 {
		if m.ofLogarithm && len(w) > 1 {
			return 0
		}
		return inverseFactorial(len(w))
	}
	for degree, conditions := range j.conditions {
		if len(conditions) == 0 {
			continue
		}
		list := words.Lyndon(len(j.names), degree)
		first := m.addWords(list, target)
		if len(conditions) == len(list) {
			m.equations = append(m.equations, eachAlone(first, len(list))...)
		} else {
			onWords := times(conditions.floats(), newLyndonBasis(list, len(j.names)).fromWords())
			m.equations = append(m.equations, sparse(onWords, first)...)
		}
	}
	m.errors = sparse(j.measure.of(j.measure.basis.fromWords()), m.addWords(j.measure.basis.words, target))
	return m
}

// exponentialOf describes exp(a·element).
func exponentialOf(e *words.Element) product.Makes {
	return func(w words.Word) (c float64, exponent int) {
		if len(w)%e.Length != 0 {
			return 0, 0
		}
		c, exponent = 1, len(w)/e.Length
		for at := 0; at < len(w); at += e.Length {
			c *= e.Words[w[at:at+e.Length]]
		}
		return c * inverseFactorial(exponent), exponent
	}
}

// stepModel takes a step with the weight a as exp(a·X1 + a²·X2 + …), and works on the words in
// X1, X2, …; letter l is X of degree l + 1. Strang's step has only the odd ones. For order 8
// that leaves 8 conditions and 8 errors, in place of 28 and 56.
func (j *job) stepModel(f *family) *model {
	m := &model{weights: f.steps, factors: make([]int, len(f.steps))}
	for _, isAdjoint := range []bool{false, true} {
		m.kinds = append(m.kinds, func(w words.Word) (float64, int) {
			c, degree := inverseFactorial(len(w)), degreeOf(w)
			if isAdjoint && (degree-len(w))%2 == 1 { // the adjoint changes the sign of each even X
				c = -c
			}
			return c, degree
		})
	}
	for i := range m.factors {
		if !f.isStrang && i%2 == 0 { // the last sweep is an adjoint, and is the first factor
			m.factors[i] = 1
		}
	}
	target := func(w words.Word) float64 {
		if degreeOf(w) > len(w) {
			return 0
		}
		return inverseFactorial(len(w))
	}
	for degree := 1; degree < j.Order; degree += 2 {
		list := stepWords(degree, f.isStrang)
		m.equations = append(m.equations, eachAlone(m.addWords(list, target), len(list))...)
	}

	// The error is a Lie element in the X, each of which is one in the terms.
	list, inTerms := stepWords(j.Order+1, f.isStrang), j.stepLogarithm(f.isStrang)
	members := mat.NewDense(len(j.measure.basis.words), len(list), nil)
	for i, w := range list {
		members.SetCol(i, j.measure.basis.of(bracketed(w, inTerms, words.Polynomial.Commutator)))
	}
	errors := times(j.measure.of(members), newLyndonBasis(list, j.Order+1).fromWords())
	if rows, columns := errors.Dims(); rows > columns { // the triangular factor gives the same lengths
		var qr mat.QR
		var r mat.Dense
		qr.Factorize(errors)
		qr.RTo(&r)
		errors = mat.DenseCopyOf(r.Slice(0, columns, 0, columns))
	}
	m.errors = sparse(errors, m.addWords(list, target))
	return m
}

func degreeOf(w words.Word) int {
	degree := len(w)
	for _, l := range []byte(w) {
		degree += int(l)
	}
	return degree
}

// stepWords returns the Lyndon words of a degree in the letters X, in lexicographic order.
func stepWords(degree int, isStrang bool) (list []words.Word) {
	var extend func(w words.Word, left int)
	extend = func(w words.Word, left int) {
		for l := 0; l < left; l++ {
			if !isStrang || l%2 == 0 {
				extend(w+letter(l), left-l-1)
			}
		}
		isLyndon := left == 0
		for i := 1; i < len(w); i++ {
			isLyndon = isLyndon && w < w[i:]
		}
		if isLyndon {
			list = append(list, w)
		}
	}
	extend("", degree)
	return list
}

// stepLogarithm returns each X in the words of the terms.
func (j *job) stepLogarithm(isStrang bool) map[words.Word]words.Polynomial {
	sweeps := []ring.Poly{ring.Int(1)}
	if isStrang {
		sweeps = []ring.Poly{ring.Int(1).Over(2), ring.Int(1).Over(2)}
	}
	step := fault.Must(bch.Log(sweepThrough(j.Terms, sweeps)))
	series := fault.Must(step.Expand(work.Quiet(j.ctx), j.Order+1, bch.Words))
	xs, first, k := map[words.Word]words.Polynomial{}, 0, len(j.names)
	for degree, count := 1, k; degree <= j.Order+1; degree, count = degree+1, count*k {
		x := words.Polynomial{}
		for term := range series.Terms(degree) {
			// Within its degree, the index of a word is its letters as digits in the base k.
			w := make([]byte, degree)
			for i, code := degree-1, term.Index-first; i >= 0; i, code = i-1, code/k {
				w[i] = byte(code % k)
			}
			c, _ := bridge.Poly(term.Coefficient).Rational()
			x[words.Word(w)] = c.Float()
		}
		xs[letter(degree-1)], first = x, first+count
	}
	return xs
}
