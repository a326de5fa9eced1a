package algebra

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// MarshalText returns the String of e. In JSON an expression is thus a string. Vector notation
// in other names than x and p ends with those, as in "|q|^2 where x = q, p = L".
func (e Expr) MarshalText() ([]byte, error) {
	defer ring.Begin().End(nil)
	text, x, p := e.String(), e.names().Outer("x"), e.names().Outer("p")
	if (x != "x" || p != "p") && e.poly().HasTree() {
		text += " where x = " + x + ", p = " + p
	}
	return []byte(text), nil
}

// UnmarshalText reads what MarshalText has written. Unlike Parse, it keeps x1 a component
// where no x2 stands beside it, and takes sqrt(-1) for the imaginary unit of a weight.
func (e *Expr) UnmarshalText(data []byte) (err error) {
	defer ring.Begin().End(&err)
	text, vectors, isRenamed := strings.Cut(string(data), " where x = ")
	if isRenamed {
		x, p, _ := strings.Cut(vectors, ", p = ")
		*e = readBack(namesOf(reader.NewChart([]string{x}, []string{p}), 0), text, 0, nil)
		return nil
	}
	dim, names := 0, syntax.Names(text)
	for _, name := range names {
		if _, index, ok := syntax.Component(name); ok {
			dim = max(dim, index, 2)
		}
	}
	// Without vector notation, x beside x2 is a name of the user's.
	if dim > 0 && slices.ContainsFunc(names, ring.IsVectorName) && !strings.ContainsAny(text, "|·∇") {
		*e = readBack(namesOf(reader.NewFreeChart(nil, false), 1), text, 1, nil)
		return nil
	}
	*e = readBack(nil, text, dim, nil)
	return nil
}

func namesOf(chart reader.Chart, dim int) *value.Names {
	return &value.Names{Chart: chart, Dim: dim, ToOuter: chart.Outer, ToInner: chart.Inner}
}

// readBack reads a text that was printed in these names, which may be nil.
func readBack(names *value.Names, text string, dim int, settings []string) Expr {
	var chart reader.Chart
	if names != nil {
		chart = names.Chart
	}
	r := reader.NewIn(chart, settings)
	r.Complex = true
	_, polys := r.Read(dim, r.Parse("", text))
	if names != nil && names.Anticommute { // the chart knows no matrices
		return wrap(names, names.Adopt(polys[0], namesOf(chart, dim)))
	}
	return wrap(names, polys[0])
}
