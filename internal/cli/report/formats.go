package report

import (
	"context"
	"io"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/codegen"
)

// Format is one way to write a result of type T. A new format is one entry in a table.
type Format[T any] struct {
	Name  string
	Write func(result T, ctx context.Context, w io.Writer)
	// NeedsComponents says that it cannot hold vector notation.
	NeedsComponents bool
	// IsReport says that it gives the order and the verdict too.
	IsReport bool
}

// Formats is a table of formats. The first is the default.
type Formats[T any] []Format[T]

// Names lists the formats.
func (table Formats[T]) Names() []string {
	names := make([]string, len(table))
	for i, f := range table {
		names[i] = f.Name
	}
	return names
}

// Named returns one of them.
func (table Formats[T]) Named(name string) Format[T] { return table[slices.Index(table.Names(), name)] }

func code(language codegen.Language) Format[*Modified] {
	write := func(m *Modified, _ context.Context, w io.Writer) { m.Code(w, language) }
	return Format[*Modified]{Name: string(language), Write: write, NeedsComponents: true}
}

// ModifiedFormats are those of a derivation.
var ModifiedFormats = Formats[*Modified]{
	{Name: "text", Write: (*Modified).Text, IsReport: true},
	{Name: "json", Write: (*Modified).JSON, IsReport: true},
	{Name: "latex", Write: (*Modified).LaTeX},
	{Name: "mathml", Write: (*Modified).MathML, IsReport: true},
	{Name: "sympy", Write: (*Modified).SymPy, NeedsComponents: true},
	{Name: "mathematica", Write: (*Modified).Mathematica, NeedsComponents: true},
	code(codegen.Go),
	code(codegen.C),
	code(codegen.Python),
}

// SeriesFormats are those of a Lie series.
var SeriesFormats = Formats[Series]{
	{Name: "text", Write: Series.Text},
	{Name: "table", Write: func(s Series, ctx context.Context, w io.Writer) { fault.Check(s.WriteTable(ctx, w)) }},
	{Name: "json", Write: Series.JSON},
	{Name: "latex", Write: Series.LaTeX},
	{Name: "mathml", Write: Series.MathML},
}
