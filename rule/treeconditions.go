package rule

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// family is a kind of method whose numbers stand in rows, with an order condition for each tree or word.
type family interface {
	// ceiling is an order that no method of this shape exceeds.
	ceiling(t *Tableau) int
	// isZeroByForm reports whether the shape demands a 0 in a cell.
	isZeroByForm(t *Tableau, row, column int) bool
	lastRow(t *Tableau) string
	// isSearchable reports whether a slip can be sought in good time.
	isSearchable(r *roundedTableau) bool
	exact(ctx context.Context, t *Tableau, f *forest) *exactConditions
	// rounded returns the function that evaluates the conditions of each degree in turn, with these numbers.
	rounded(r *roundedTableau, entries []digits.Number) func(degree int) []digits.Condition
}

// exactConditions evaluates the order conditions of a tableau as it was typed, with no rounding.
type exactConditions struct {
	// of returns, for each condition of a degree, its weight less that of the exact flow. Spell names them.
	of    func(degree int) []ring.Poly
	spell func(degree int) []string
}

func (t *Tableau) exactConditions(ctx context.Context, f *forest) *exactConditions {
	return t.family.exact(ctx, t, f)
}

// trees are the conditions of a Runge–Kutta method. The degree of one is its number of nodes.
type trees struct{}

func (trees) ceiling(t *Tableau) int {
	if t.isExplicit() {
		return t.Stages()
	}
	return 2 * t.Stages()
}

func (trees) isZeroByForm(t *Tableau, row, column int) bool { return column >= row && t.isExplicit() }

func (trees) isSearchable(r *roundedTableau) bool {
	const mostStages = 40
	return r.stages <= mostStages
}

func (trees) lastRow(t *Tableau) string {
	if t.isEmbedded {
		return "the second row of weights"
	}
	return "the weights"
}

func (trees) exact(ctx context.Context, t *Tableau, f *forest) *exactConditions {
	w := &weigher[ring.Poly]{numbers: polynomials, a: t.rows[:t.Stages()], b: t.rows[t.Stages()]}
	var residuals []ring.Poly // by tree
	of := func(nodes int) []ring.Poly {
		from, to := f.ofSize(nodes)
		for len(residuals) < to {
			fault.Check(ctx.Err())
			tree := f.trees[len(residuals)]
			residuals = append(residuals, zeroIfProved(w.next(tree).Sub(polynomials.over(ring.Int(1), tree.density))))
		}
		return residuals[from:to]
	}
	spell := func(nodes int) []string {
		from, to := f.ofSize(nodes)
		spellings := make([]string, to)
		for i := from; i < to; i++ {
			f.spell(int32(i), spellings)
		}
		return spellings[from:]
	}
	return &exactConditions{of, spell}
}

// cell is a place in a tableau. The row after the last stage holds the weights.
type cell struct{ row, column int }

// roundedTableau is a tableau as package digits sees it: a list of numbers, which stand in these cells.
type roundedTableau struct {
	ctx              context.Context
	forest           *forest
	family           family
	stages, columns  int
	cells            []cell
	numbers          []digits.Number
	highest, ceiling int
	// hasParameters says that some entries are no numbers, and that their sizes stand in for them.
	hasParameters bool
}

// fewStages is the size up to which a slip is also sought among the zeros, and in pairs of entries.
const fewStages = 20

func (t *Tableau) rounded(ctx context.Context, f *forest) *roundedTableau {
	const highestNodes = 12
	r := &roundedTableau{ctx: ctx, forest: f, family: t.family, stages: t.Stages(), columns: len(t.rows[0])}
	r.ceiling = t.family.ceiling(t)
	r.highest = min(highestNodes, r.ceiling+1)
	for i, row := range t.rows {
		for j, entry := range row {
			if entry.IsZero() && t.slack[i][j] == 0 && (t.Stages() > fewStages || t.family.isZeroByForm(t, i, j)) {
				continue
			}
			value, isNumber := digits.ValueOf(entry)
			if !isNumber {
				value, r.hasParameters = dd.Complex{Re: dd.Of(zero.Size(entry))}, true
			}
			r.cells = append(r.cells, cell{i, j})
			r.numbers = append(r.numbers, digits.Number{Value: value, Uncertainty: t.slack[i][j]})
		}
	}
	return r
}

// judge examines the tableau with these numbers in its cells. Exact gives the residuals if there are parameters.
func (r *roundedTableau) judge(numbers []digits.Number, exact *exactConditions) *digits.Judge {
	// There are fewer than 2.2ⁿ trees of up to n nodes, for n up to 12.
	const treeGrowth, mostDerivatives = 2.2, 2e7
	highest := r.highest
	for math.Pow(treeGrowth, float64(highest))*float64(len(numbers)) > mostDerivatives {
		highest--
	}
	rounded := r.family.rounded(r, numbers)
	conditions := rounded
	if r.hasParameters {
		conditions = func(nodes int) []digits.Condition { return withResiduals(rounded(nodes), exact.of(nodes)) }
	}
	// What float64 cannot see lowers the digits, and not the order.
	numbers = list.Map(numbers, func(n digits.Number) digits.Number {
		if n.Uncertainty > 0 {
			n.Uncertainty = max(n.Uncertainty, rounding.Invisible*cmplx.Abs(n.Value.Rough()))
		}
		return n
	})
	problem := digits.Problem{Numbers: numbers, Conditions: conditions, Highest: highest, Ceiling: r.ceiling}
	return digits.NewJudge(problem)
}

// withResiduals puts exact residuals in. No rounding explains one that holds a parameter.
func withResiduals(conditions []digits.Condition, residuals []ring.Poly) []digits.Condition {
	for k, residual := range residuals {
		value, isNumber := zero.Complex(residual)
		if !isNumber {
			value = cmplx.Inf()
		}
		conditions[k].Residual = value
	}
	return conditions
}

// roundedConditions evaluates the order conditions with 31 digits, and their derivatives with 16.
type roundedConditions struct {
	*roundedTableau
	entries []digits.Number
	weigher *weigher[dd.Complex]
}

// rowsOf puts some numbers into the cells.
func (r *roundedTableau) rowsOf(entries []digits.Number) [][]dd.Complex {
	rows := make([][]dd.Complex, r.stages+1)
	for i := range rows {
		rows[i] = make([]dd.Complex, r.columns)
	}
	for k, c := range r.cells {
		rows[c.row][c.column] = entries[k].Value
	}
	return rows
}

func (trees) rounded(r *roundedTableau, entries []digits.Number) func(nodes int) []digits.Condition {
	rows := r.rowsOf(entries)
	w := &weigher[dd.Complex]{numbers: doubleDoubles, a: rows[:r.stages], b: rows[r.stages]}
	return (&roundedConditions{r, entries, w}).of
}

// of returns the conditions of the trees with this many nodes. It must be called for 1, 2, … in turn.
func (c *roundedConditions) of(nodes int) (conditions []digits.Condition) {
	from, to := c.forest.ofSize(nodes)
	for i := from; i < to; i++ {
		fault.Check(c.ctx.Err())
		tree := c.forest.trees[i]
		residual := c.weigher.next(tree).Sub(doubleDoubles.whole(1).Over(float64(tree.density)))
		gradient, byWeight := make([]complex128, len(c.cells)), make([]complex128, c.stages+1)
		byWeight[c.stages] = 1
		c.differentiate(gradient, int32(i), byWeight)
		conditions = append(conditions, digits.Condition{Residual: residual.Rough(), Gradient: gradient})
	}
	return conditions
}

// differentiate adds to the gradient that of Σ byRow[i]·(row i)·Φ, where Φ holds the values of a tree at the stages.
//
// It works from the root outwards. The entries of the rows count directly. Φ is the product of A·Φ(child) over the
// children, so each child is a sum of the same kind, in which the other children have joined the factors of the rows.
func (c *roundedConditions) differentiate(gradient []complex128, index int32, byRow []complex128) {
	w, byStage := c.weigher, make([]complex128, c.stages)
	for k, at := range c.cells {
		gradient[k] += byRow[at.row] * w.stages[index][at.column].Rough()
		byStage[at.column] += byRow[at.row] * c.entries[k].Value.Rough()
	}
	for t := c.forest.trees[index]; t.stem >= 0; t = c.forest.trees[t.stem] {
		ofShoot := make([]complex128, c.stages+1)
		for i := range byStage {
			ofShoot[i] = byStage[i] * w.stages[t.stem][i].Rough()
			byStage[i] *= w.fed[t.shoot][i].Rough()
		}
		c.differentiate(gradient, t.shoot, ofShoot)
	}
}
