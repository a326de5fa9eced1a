package report

import (
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// labels prints sums of things that are no expressions, such as brackets and trees, by a symbol for each.
type labels struct{ render.Printer }

// labelPrefix sorts after the parameters.
const labelPrefix = "~"

func newLabels(printer render.Printer) labels {
	printer.Names, printer.Rename = map[string]string{}, nil
	printer.Coefficient = func(g *ring.Gen) bool { return !strings.HasPrefix(g.Name, labelPrefix) }
	return labels{printer}
}

// add returns a new symbol that prints as the text.
func (l labels) add(text string) ring.Poly {
	symbol := labelPrefix + strconv.Itoa(len(l.Names))
	l.Names[symbol] = text
	return ring.Var(symbol)
}
