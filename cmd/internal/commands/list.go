package commands

import (
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// readList evaluates each item of a flag's list, which may come from a file. The expected length may be 0.
func readList[T any](
	p *problemFlags, flag, text string, expected int, evaluate func(*reader.Reader, source.Tokens) T,
) []T {
	label := "--" + flag
	if path, ok := strings.CutPrefix(text, "@"); ok {
		label, text = label+", "+path, p.file(path)
	}
	var values []T
	reader.Labelled(label, func() {
		read, r := source.Read(text).List(expected), reader.New(nil)
		for _, item := range read.Items {
			values = append(values, evaluate(r, item))
		}
		for _, warning := range read.Warnings {
			p.console.warn(label + ", " + warning.Error())
		}
		for _, warning := range r.Warnings() {
			p.console.warn(label + ", " + warning)
		}
	})
	if values == nil {
		fault.Raisef("%s holds no number", label)
	}
	return values
}

// numbers reads a list of any length.
func (p *problemFlags) numbers(flag, text string) []float64 { return p.numbersFor(flag, text, 0) }

// numbersFor reads a list that should have this length, which the caller checks.
func (p *problemFlags) numbersFor(flag, text string, expected int) []float64 {
	if values, ok := p.starts[flag]; ok {
		return list.Map(values, func(e algebra.Expr) float64 {
			nearest, _ := rounding.Value(bridge.Poly(e))
			return nearest
		})
	}
	return readList(p, flag, text, expected, (*reader.Reader).Float)
}

// exactList is numbersFor with exact values, which may hold parameters.
func (p *problemFlags) exactList(flag, text string, expected int) []algebra.Expr {
	if values, ok := p.starts[flag]; ok {
		return values
	}
	return readList(p, flag, text, expected, func(r *reader.Reader, item source.Tokens) algebra.Expr {
		return bridge.Expr(r.Entry(item))
	})
}

// number evaluates the value of a flag, which may be an expression such as pi/10.
func (c *console) number(flag, text string) (value float64) {
	reader.Labelled("--"+flag, func() {
		r := reader.New(nil)
		_, polys := r.Read(0, r.Parse("", text))
		for _, warning := range r.Warnings() {
			c.warn("--" + flag + ", " + warning)
		}
		var ok bool
		value, ok = rounding.Value(polys[0])
		if !ok || !program.IsFinite(value) {
			fault.Place{Source: text, End: len(text)}.Raisef("this is not a finite number")
		}
	})
	return value
}
