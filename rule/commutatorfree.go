package rule

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/rule/internal/butcher"
)

// CommutatorFree is a method for U′ = X(t)·U whose row j is exp(h·Σ A[j][k]·X(t + c[k]·h)). The first row acts first.
// It is immutable.
type CommutatorFree struct {
	// table has the nodes as its last row, so that it is audited, and searched for a slip, as a tableau is.
	table *Tableau
}

// ParseCommutatorFree reads the arrays c and A, in any language that a tableau may have.
func ParseCommutatorFree(text string, settings ...string) (_ *CommutatorFree, err error) {
	defer ring.Begin().End(&err)
	typed := butcher.ReadCommutatorFree(text)
	r := digits.Reader{Reader: reader.NewForWeights(slices.Concat(settings, typed.Settings), nil)}
	rows := readEntries(&r, slices.Concat(typed.A, [][]source.Tokens{typed.Nodes}))
	t := &Tableau{family: expWords{}, warnings: slices.Concat(typed.Warnings, r.Warnings())}
	// Beside decimals, the roots in the nodes only make the arithmetic long.
	short, _ := rounding.Shorten(list.Map(slices.Concat(rows...), func(e entry) rounding.Weight {
		return rounding.Weight{Value: e.value, Uncertainty: e.slack}
	}))
	for i, row := range slices.Collect(slices.Chunk(short, len(typed.Nodes))) {
		t.rows = append(t.rows, list.Map(row, func(w rounding.Weight) ring.Poly { return w.Value }))
		t.slack = append(t.slack, list.Map(row, func(w rounding.Weight) float64 { return w.Uncertainty }))
		t.typed = append(t.typed, list.Map(rows[i], func(e entry) string { return e.typed }))
	}
	t.pin = ring.NewPin(slices.Concat(t.rows...)...)
	return &CommutatorFree{t}, nil
}

// Size returns the number of exponentials, and that of nodes.
func (m *CommutatorFree) Size() (exponentials, nodes int) {
	return m.table.Stages(), len(m.table.rows[0])
}

// Warnings names what was left out of the text.
func (m *CommutatorFree) Warnings() []string { return m.table.Warnings() }

// Order audits the method as Tableau.Order does. With X(t + τ) = X0 + τ·X1 + …, a condition is a word such as "X0 X1",
// whose letters have the degrees 1, 2, …. The row of a slip that follows the last exponential is that of the nodes.
func (m *CommutatorFree) Order(ctx context.Context) (a Accuracy, err error) {
	defer ring.Begin().End(&err)
	a = fault.Must(m.table.Order(ctx))
	// Few digits let some entry mend the small errors of a scheme with many rows by chance.
	if a.Slip != nil && a.Slip.Order <= a.Order && (a.Order >= 2 || a.Slip.Order > 0) {
		a.Slip = nil
	}
	turned, last := *m.table, m.table.Stages()
	turned.rows, turned.typed = slices.Clone(turned.rows), slices.Clone(turned.typed)
	turned.slack = slices.Clone(turned.slack)
	slices.Reverse(turned.rows[:last])
	slices.Reverse(turned.slack[:last])
	slices.Reverse(turned.typed[:last])
	if other := fault.Must(turned.Order(ctx)); other.Order > max(a.Order, a.AtMost) && !other.TooFewDigits {
		a.Slip = &Slip{Description: "the rows are in the reverse order; the first must act first", Order: other.Order}
	}
	return a, nil
}

// expWords are the conditions of a product of exponentials: one for each Lyndon word in the Taylor coefficients of X.
type expWords struct{}

// ceiling is the order of Gauss's quadrature.
func (expWords) ceiling(t *Tableau) int { return 2 * len(t.rows[0]) }

func (expWords) isZeroByForm(*Tableau, int, int) bool { return false }

func (expWords) lastRow(*Tableau) string { return "the nodes" }

func (expWords) isSearchable(r *roundedTableau) bool {
	const mostEntries = 100
	return r.stages*r.columns <= mostEntries
}

// lyndonWords lists those of a degree, each as the derivatives of its letters.
func lyndonWords(degree int) (all [][]int) {
	var extend func(word []int, left int)
	extend = func(word []int, left int) {
		isLeast := left == 0
		for i := 1; isLeast && i < len(word); i++ {
			isLeast = slices.Compare(word, word[i:]) < 0
		}
		if isLeast {
			all = append(all, slices.Clone(word))
		}
		for letter := range left {
			extend(append(word, letter), left-letter-1)
		}
	}
	extend(nil, degree)
	return all
}

// wordResiduals returns the coefficient of each word of a degree in the product, less that in the true flow.
// The latest factor stands on the left, so the true flow has 1/3 for X1 X0 and 1/6 for X0 X1.
func wordResiduals[T any](n numbers[T], rows [][]T, degree int, words [][]int) (residuals []T) {
	nodes, letters := rows[len(rows)-1], make([][]T, len(rows)-1)
	for j := range letters {
		terms := slices.Clone(rows[j])
		for range degree {
			sum := n.whole(0)
			for k, node := range nodes {
				sum, terms[k] = n.addProduct(sum, terms[k], n.whole(1)), n.mul(terms[k], node)
			}
			letters[j] = append(letters[j], sum)
		}
	}
	for _, word := range words {
		prefixes := slices.Repeat([]T{n.whole(0)}, len(word)+1) // their coefficients in the factors so far
		prefixes[0] = n.whole(1)
		for _, letter := range slices.Backward(letters) {
			for end := len(word); end > 0; end-- {
				piece := n.whole(1)
				for start := end - 1; start >= 0; start-- {
					piece = n.over(n.mul(piece, letter[word[start]]), int64(end-start))
					prefixes[end] = n.addProduct(prefixes[end], prefixes[start], piece)
				}
			}
		}
		exact, later := n.whole(-1), 0
		for _, letter := range slices.Backward(word) {
			later += letter + 1
			exact = n.over(exact, int64(later))
		}
		residuals = append(residuals, n.addProduct(prefixes[len(word)], exact, n.whole(1)))
	}
	return residuals
}

func (expWords) exact(ctx context.Context, t *Tableau, _ *forest) *exactConditions {
	known := map[int][]ring.Poly{}
	of := func(degree int) []ring.Poly {
		fault.Check(ctx.Err())
		if known[degree] == nil {
			residuals := wordResiduals(polynomials, t.rows, degree, lyndonWords(degree))
			known[degree] = ring.Vector(residuals).Map(zeroIfProved)
		}
		return known[degree]
	}
	spell := func(degree int) []string {
		return list.Map(lyndonWords(degree), func(word []int) string {
			return strings.Join(list.Map(word, func(letter int) string { return fmt.Sprint("X", letter) }), " ")
		})
	}
	return &exactConditions{of, spell}
}

func zeroIfProved(p ring.Poly) ring.Poly {
	if zero.Proved(p) {
		return ring.Poly{}
	}
	return p
}

var complexes = numbers[complex128]{
	whole:      func(n int64) complex128 { return complex(float64(n), 0) },
	mul:        func(a, b complex128) complex128 { return a * b },
	addProduct: func(sum, a, b complex128) complex128 { return sum + a*b },
	over:       func(a complex128, n int64) complex128 { return a * complex(1/float64(n), 0) },
}

// rounded takes the derivatives from central differences, whose ten digits are enough for a tolerance.
func (expWords) rounded(r *roundedTableau, entries []digits.Number) func(degree int) []digits.Condition {
	const shift = 1e-5
	precise := r.rowsOf(entries)
	rough := list.Map(precise, func(row []dd.Complex) []complex128 { return list.Map(row, dd.Complex.Rough) })
	return func(degree int) []digits.Condition {
		words := lyndonWords(degree)
		residuals := wordResiduals(doubleDoubles, precise, degree, words)
		conditions := list.Map(residuals, func(residual dd.Complex) digits.Condition {
			return digits.Condition{Residual: residual.Rough(), Gradient: make([]complex128, len(r.cells))}
		})
		for k, at := range r.cells {
			fault.Check(r.ctx.Err())
			value := rough[at.row][at.column]
			for _, move := range []complex128{shift, -shift} {
				rough[at.row][at.column] = value + move
				for i, residual := range wordResiduals(complexes, rough, degree, words) {
					conditions[i].Gradient[k] += residual / (2 * move)
				}
			}
			rough[at.row][at.column] = value
		}
		return conditions
	}
}
