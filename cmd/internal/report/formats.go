package report

import (
	"context"
	"io"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/codegen"
)

// Result is what a command writes. It has each further format whose method it has.
type Result interface {
	Text(ctx context.Context, w io.Writer)
}

// Format is one way to write results.
type Format struct {
	Name string
	// NeedsComponents says that it cannot hold vector notation.
	NeedsComponents bool
	// IsReport says that it gives the order and the verdict too.
	IsReport bool

	// IsExpanded says that programs read its terms, so that it is always multiplied out.
	IsExpanded bool

	// writer returns nil for a result that lacks this format.
	writer func(Result) writeFunc
}

// The results that have a further format.
type (
	inJSON interface {
		JSON(context.Context, io.Writer)
	}
	inTable interface {
		Table(context.Context, io.Writer)
	}
	inCSV interface {
		CSV(context.Context, io.Writer)
	}
	inLaTeX interface {
		LaTeX(context.Context, io.Writer)
	}
	inMathML interface {
		MathML(context.Context, io.Writer)
	}
	inSymPy interface {
		SymPy(context.Context, io.Writer)
	}
	inMathematica interface {
		Mathematica(context.Context, io.Writer)
	}
	inTorch interface {
		Torch(context.Context, io.Writer)
	}
	inQASM interface {
		QASM(context.Context, io.Writer)
	}
	inCode interface {
		Languages() []codegen.Language
		Code(context.Context, io.Writer, codegen.Language)
	}
)

// formats is the one table of all commands. The first that a result has is its default.
var formats = []Format{
	{Name: "text", writer: by(Result.Text), IsReport: true},
	{Name: "table", writer: by(inTable.Table)},
	{Name: "json", writer: by(inJSON.JSON), IsReport: true, IsExpanded: true},
	{Name: "csv", writer: by(inCSV.CSV)},
	{Name: "latex", writer: by(inLaTeX.LaTeX)},
	{Name: "mathml", writer: by(inMathML.MathML), IsReport: true},
	{Name: "sympy", writer: by(inSymPy.SymPy), NeedsComponents: true, IsExpanded: true},
	{Name: "mathematica", writer: by(inMathematica.Mathematica), NeedsComponents: true, IsExpanded: true},
	code(codegen.Go),
	code(codegen.C),
	code(codegen.Python),
	code(codegen.Fortran),
	code(codegen.Julia),
	{Name: "torch", writer: by(inTorch.Torch)},
	{Name: "qasm", writer: by(inQASM.QASM)},
}

// writeFunc writes one result in one format.
type writeFunc = func(context.Context, io.Writer)

// by makes a format's writer from the method that results have for it.
func by[T any](write func(T, context.Context, io.Writer)) func(Result) writeFunc {
	return func(r Result) writeFunc {
		able, ok := r.(T)
		if !ok {
			return nil
		}
		return func(ctx context.Context, w io.Writer) { write(able, ctx, w) }
	}
}

func code(language codegen.Language) Format {
	return Format{Name: string(language), NeedsComponents: true, writer: func(r Result) writeFunc {
		able, ok := r.(inCode)
		if !ok || !slices.Contains(able.Languages(), language) {
			return nil
		}
		return func(ctx context.Context, w io.Writer) { able.Code(ctx, w, language) }
	}}
}

// FormatsOf lists the formats of a type of result.
func FormatsOf[T Result]() (names []string) {
	var sample T
	for _, f := range formats {
		if f.writer(sample) != nil {
			names = append(names, f.Name)
		}
	}
	return names
}

// Named returns one of the formats.
func Named(name string) Format {
	return formats[slices.IndexFunc(formats, func(f Format) bool { return f.Name == name })]
}

// Write writes a result in a format.
func Write(ctx context.Context, w io.Writer, format string, result Result) {
	write := Named(format).writer(result)
	if write == nil {
		fault.Raisef("this result has no format %s", format)
	}
	write(ctx, w)
	if also, isWanted := ctx.Value(alsoKey{}).(func(Result)); isWanted {
		also(result)
	}
}

type alsoKey struct{}

// Also returns a context in which Write hands each result to a function, once it has written it.
func Also(ctx context.Context, then func(Result)) context.Context {
	return context.WithValue(ctx, alsoKey{}, then)
}
