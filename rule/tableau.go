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
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/rule/internal/butcher"
)

// Tableau is a Runge–Kutta method. It is immutable.
type Tableau struct {
	// rows holds those of A, and then b. Slack is how far each entry may be from the true one.
	rows  [][]ring.Poly
	slack [][]float64
	// typed holds the text of each entry, where it has one, and nodes the column c, if it was given.
	typed [][]string
	nodes []entry
	// family holds its order conditions.
	family family
	// isEmbedded marks the method of a second row of weights.
	isEmbedded bool
	embedded   *Tableau
	pin        *ring.Pin
	warnings   []string
}

// ParseTableau reads the name of a method, Butcher's table of c, A and b, or a program's
// arrays or entries with those names.
// A second row of weights is the embedded method.
func ParseTableau(text string, settings ...string) (t *Tableau, err error) {
	defer ring.Begin().End(&err)
	if known, ok := tableaux[strings.ToLower(strings.TrimSpace(text))]; ok {
		text = known
	} else if !strings.ContainsAny(text, "=|│,;&[\t\n") {
		choices := fault.Choices(strings.TrimSpace(text), TableauNames())
		fault.Raisef("a tableau is rows such as c | a a, arrays named A and b, or a name%s", choices)
	}
	reader.Labelled("tableau", func() { t = newTableau(butcher.Read(text), settings) })
	return t, nil
}

// entry is a number of a tableau, known to within slack.
type entry struct {
	value ring.Poly
	slack float64
	typed string
}

func newTableau(typed butcher.Table, settings []string) *Tableau {
	r := digits.Reader{Reader: reader.NewForWeights(slices.Concat(settings, typed.Settings), nil)}
	rows := readEntries(&r, slices.Concat(typed.A, typed.Weights, [][]source.Tokens{typed.Nodes}))
	a, weights, nodes := rows[:len(typed.A)], rows[len(typed.A):len(rows)-1], rows[len(rows)-1]
	t := tableauOf(a, weights[0], nodes)
	if len(weights) > 1 {
		t.embedded = embeddedOf(a, weights[0], weights[1], nodes)
		t.embedded.isEmbedded = true
	}
	t.warnings = slices.Concat(typed.Warnings, t.nodeWarnings(), r.Warnings())
	return t
}

// readEntries parses all the formulas before it evaluates any, as a short decimal is judged beside the long ones.
func readEntries(r *digits.Reader, rows [][]source.Tokens) [][]entry {
	parse := func(formula source.Tokens) *syntax.Node {
		if len(formula) == 0 {
			return nil
		}
		if formula.IsMissing() {
			formula.Place().Raisef("this entry is not a number")
		}
		node, warnings := formula.Parse(r.Dialect())
		isSuffix := func(warning error) bool { return strings.Contains(warning.Error(), "read as the number") }
		r.Adopt("", node, slices.DeleteFunc(warnings, isSuffix)) // among entries, 0.5f is plainly a number
		r.MeasureFormula(node)
		return node
	}
	parsed := list.Map(rows, func(row []source.Tokens) []*syntax.Node { return list.Map(row, parse) })
	entries := make([][]entry, len(rows))
	for i, row := range parsed {
		entries[i] = make([]entry, len(row))
		for j, node := range row {
			if e := &entries[i][j]; node != nil {
				e.value, e.slack = r.Evaluate(node)
				e.typed = strings.NewReplacer(" ", "", "−", "-").Replace(rows[i][j].String())
			}
		}
	}
	return entries
}

// tableauOf fills short rows with zeros.
func tableauOf(a [][]entry, b, nodes []entry) *Tableau {
	t := &Tableau{nodes: nodes, family: trees{}}
	for _, row := range append(slices.Clone(a), b) {
		values, slack, typed := make([]ring.Poly, len(a)), make([]float64, len(a)), make([]string, len(a))
		for j, e := range row {
			values[j], slack[j], typed[j] = e.value, e.slack, e.typed
		}
		t.rows, t.slack, t.typed = append(t.rows, values), append(t.slack, slack), append(t.typed, typed)
	}
	nodeValues := list.Map(nodes, func(e entry) ring.Poly { return e.value })
	t.pin = ring.NewPin(append(slices.Concat(t.rows...), nodeValues...)...)
	return t
}

// embeddedOf takes a second row that sums to 0 for its difference from the first, as programs keep it,
// with the sign that gives the higher order.
// One weight more than there are stages belongs to the first stage of the next step.
func embeddedOf(a [][]entry, b, second, nodes []entry) *Tableau {
	if len(second) > len(a) {
		a = append(slices.Clone(a), b)
	}
	const nearZero = 0.1
	if sum := sumOf(second).value; !sum.IsNumber() || zero.Size(sum) >= nearZero {
		return tableauOf(a, second, nodes)
	}
	below, above := make([]entry, len(a)), make([]entry, len(a))
	copy(below, b)
	copy(above, b)
	for j, e := range second {
		below[j] = sumOf([]entry{below[j], {value: e.value.Neg(), slack: e.slack}})
		above[j] = sumOf([]entry{above[j], e})
	}
	minus, plus := tableauOf(a, below, nodes), tableauOf(a, above, nodes)
	if plus.outlasts(minus) {
		return plus
	}
	return minus
}

// outlasts reports whether a method meets the conditions of an order at which another fails.
func (t *Tableau) outlasts(other *Tableau) bool {
	const mostNodes = 9 // the pairs of a higher order are too costly to compare while they are read
	slack := 0.0
	for _, entrySlack := range slices.Concat(t.slack...) {
		slack += entrySlack
	}
	if slack > 0 {
		slack = max(slack, rounding.Invisible)
	}
	fails := func(residual ring.Poly) bool {
		return !residual.IsZero() && (!residual.IsNumber() || zero.Size(residual) > slack)
	}
	ctx, f := context.Background(), newForest()
	own, others := t.exactConditions(ctx, f), other.exactConditions(ctx, f)
	for nodes := 1; nodes <= mostNodes && !slices.ContainsFunc(own.of(nodes), fails); nodes++ {
		if slices.ContainsFunc(others.of(nodes), fails) {
			return true
		}
	}
	return false
}

func sumOf(entries []entry) (sum entry) {
	for _, e := range entries {
		sum = entry{value: sum.value.Add(e.value), slack: sum.slack + e.slack}
	}
	return sum
}

// missOfNode returns by how much a row exceeds its node, and what rounding explains of that.
func (t *Tableau) missOfNode(row int) entry {
	miss := entry{value: t.nodes[row].value.Neg(), slack: t.nodes[row].slack}
	for j, value := range t.rows[row] {
		miss = sumOf([]entry{miss, {value: value, slack: t.slack[row][j]}})
	}
	if miss.slack > 0 {
		miss.slack = max(miss.slack, rounding.Invisible)
	}
	return miss
}

// nodeWarnings names the rows that do not sum to their nodes.
func (t *Tableau) nodeWarnings() (warnings []string) {
	for i, node := range t.nodes {
		miss := t.missOfNode(i)
		if !zero.Proved(miss.value) && (!miss.value.IsNumber() || zero.Size(miss.value) > miss.slack) {
			printer := render.Printer{Decimals: true}
			sum, given := printer.String(miss.value.Add(node.value)), printer.String(node.value)
			warnings = append(warnings, fmt.Sprintf("row %d sums to %s, and its node is %s", i+1, sum, given))
		}
	}
	return warnings
}

// isExplicit reports whether each stage needs only those before it.
func (t *Tableau) isExplicit() bool {
	for i, row := range t.rows[:t.Stages()] {
		if slices.ContainsFunc(row[i:], isNonzero) {
			return false
		}
	}
	return true
}

// Embedded returns the method of a second row of weights, or nil.
func (t *Tableau) Embedded() *Tableau { return t.embedded }

// Stages is their number.
func (t *Tableau) Stages() int { return len(t.rows) - 1 }

// Warnings names what looks like a slip.
func (t *Tableau) Warnings() []string { return slices.Clone(t.warnings) }
