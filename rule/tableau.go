package rule

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/rule/internal/butcher"
)

// Tableau is a Runge–Kutta method. It is immutable.
type Tableau struct {
	// rows holds those of A, and then b. Slack is how far each entry may be from the true one.
	rows     [][]ring.Poly
	slack    [][]float64
	embedded *Tableau
	pin      *ring.Pin
	warnings []string
}

var tableaux = map[string]string{
	"euler":             "0 | 0\n| 1",
	"implicit-euler":    "1 | 1\n| 1",
	"midpoint":          "0 |\n1/2 | 1/2\n| 0 1",
	"implicit-midpoint": "1/2 | 1/2\n| 1",
	"heun":              "0 |\n1 | 1\n| 1/2 1/2",
	"trapezoid":         "0 | 0 0\n1 | 1/2 1/2\n| 1/2 1/2",
	"ralston":           "0 |\n2/3 | 2/3\n| 1/4 3/4",
	"kutta3":            "0 |\n1/2 | 1/2\n1 | -1 2\n| 1/6 2/3 1/6",
	"ssprk3":            "0 |\n1 | 1\n1/2 | 1/4 1/4\n| 1/6 1/6 2/3",
	"radau3":            "1/3 | 5/12 -1/12\n1 | 3/4 1/4\n| 3/4 1/4",
	"rk4":               "0 |\n1/2 | 1/2\n1/2 | 0 1/2\n1 | 0 0 1\n| 1/6 1/3 1/3 1/6",
	"rk38":              "0 |\n1/3 | 1/3\n2/3 | -1/3 1\n1 | 1 -1 1\n| 1/8 3/8 3/8 1/8",
	"gauss4":            "1/2-sqrt(3)/6 | 1/4 1/4-sqrt(3)/6\n1/2+sqrt(3)/6 | 1/4+sqrt(3)/6 1/4\n| 1/2 1/2",
	"dopri5": "0 |\n1/5 | 1/5\n3/10 | 3/40 9/40\n4/5 | 44/45 -56/15 32/9\n8/9 | 19372/6561 -25360/2187 64448/6561 -212/729\n" +
		"1 | 9017/3168 -355/33 46732/5247 49/176 -5103/18656\n| 35/384 0 500/1113 125/192 -2187/6784 11/84",
}

// TableauNames lists the methods that ParseTableau knows.
func TableauNames() []string { return slices.Sorted(maps.Keys(tableaux)) }

// ParseTableau reads the name of a method, Butcher's table of c, A and b, or a program's arrays or entries with those names.
// A second row of weights is the embedded method.
func ParseTableau(text string, settings ...string) (t *Tableau, err error) {
	defer ring.Begin().End(&err)
	if known, ok := tableaux[strings.ToLower(strings.TrimSpace(text))]; ok {
		text = known
	} else if !strings.ContainsAny(text, "=|│,;&[\t\n") {
		fault.Raisef("a tableau is rows such as c | a a, arrays named A and b, or a name%s", fault.Choices(strings.TrimSpace(text), TableauNames()))
	}
	reader.Labelled("tableau", func() { t = newTableau(butcher.Read(text), settings) })
	return t, nil
}

// entry is a number of a tableau, known to within slack.
type entry struct {
	value ring.Poly
	slack float64
}

func newTableau(typed butcher.Table, settings []string) *Tableau {
	const fewestRounded = 4
	r := reader.NewForWeights(slices.Concat(settings, typed.Settings), nil)
	read := func(formula source.Tokens) (e entry) {
		if len(formula) == 0 {
			return e
		}
		node, warnings := formula.Parse(r.Dialect())
		isSuffix := func(warning error) bool { return strings.Contains(warning.Error(), "read as the number") }
		r.Adopt("", node, slices.DeleteFunc(warnings, isSuffix)) // among entries, 0.5f is plainly a number
		for _, literal := range r.Literals(node) {
			if literal.Digits >= fewestRounded && !literal.Value.IsInt() {
				e.slack += max(math.Pow10(-literal.Places), 2e-16)
			}
		}
		e.value = r.Parameter(node)
		return e
	}
	readRow := func(row []source.Tokens) []entry { return list.Map(row, read) }
	a, weights := list.Map(typed.A, readRow), list.Map(typed.Weights, readRow)
	t := tableauOf(a, weights[0])
	if len(weights) > 1 {
		t.embedded = embeddedOf(a, weights[0], weights[1])
	}
	t.warnings = slices.Concat(typed.Warnings, nodeWarnings(a, readRow(typed.Nodes)), r.Warnings())
	return t
}

// tableauOf fills short rows with zeros.
func tableauOf(a [][]entry, b []entry) *Tableau {
	t := new(Tableau)
	for _, row := range append(slices.Clone(a), b) {
		values, slack := make([]ring.Poly, len(a)), make([]float64, len(a))
		for j, e := range row {
			values[j], slack[j] = e.value, e.slack
		}
		t.rows, t.slack = append(t.rows, values), append(t.slack, slack)
	}
	t.pin = ring.NewPin(slices.Concat(t.rows...)...)
	return t
}

// embeddedOf takes a second row that sums to 0 for its difference from the first, as programs keep it.
// One weight more than there are stages belongs to the first stage of the next step.
func embeddedOf(a [][]entry, b, second []entry) *Tableau {
	if len(second) > len(a) {
		a = append(slices.Clone(a), b)
	}
	const nearZero = 0.1
	if sum := sumOf(second).value; sum.IsNumber() && zero.Size(sum) < nearZero {
		second = append(second, make([]entry, len(a)-len(second))...)
		for j := range second {
			second[j].value = second[j].value.Neg()
			if j < len(b) {
				second[j] = sumOf([]entry{b[j], second[j]})
			}
		}
	}
	return tableauOf(a, second)
}

func sumOf(entries []entry) (sum entry) {
	for _, e := range entries {
		sum = entry{sum.value.Add(e.value), sum.slack + e.slack}
	}
	return sum
}

// nodeWarnings names the rows that do not sum to their nodes. The nodes serve for nothing else.
func nodeWarnings(a [][]entry, nodes []entry) (warnings []string) {
	printer := render.Printer{Decimals: true}
	for i, node := range nodes {
		sum := sumOf(a[i])
		miss := sum.value.Sub(node.value)
		if !zero.Proved(miss) && (!miss.IsNumber() || zero.Size(miss) > sum.slack+node.slack) {
			warnings = append(warnings, fmt.Sprintf("row %d sums to %s, and its node is %s", i+1, printer.String(sum.value), printer.String(node.value)))
		}
	}
	return warnings
}

// Embedded returns the method of a second row of weights, or nil.
func (t *Tableau) Embedded() *Tableau { return t.embedded }

// Stages is their number.
func (t *Tableau) Stages() int { return len(t.rows) - 1 }

// Warnings names what looks like a slip.
func (t *Tableau) Warnings() []string { return slices.Clone(t.warnings) }
