package report

import (
	"context"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
)

// Series is a Lie series, ready to write.
type Series struct {
	*bch.Series
	Basis      bch.Basis
	Zassenhaus bool
}

// terms yields each term of a degree as text, with the sign that joins it to the one before.
// The printer writes the coefficient, times follows it, and member spells the commutator.
func (s Series) terms(
	ctx context.Context, degree int, printer render.Printer, times string, member func(string) string,
) iter.Seq[string] {
	return func(yield func(string) bool) {
		first := true
		for term := range s.Terms(degree) {
			fault.Check(ctx.Err())
			coefficient, sign := bridge.Poly(term.Coefficient), " + "
			if coefficient.Len() == 1 && coefficient.Terms()[0].Coef.Sign() < 0 {
				coefficient, sign = coefficient.Neg(), " - "
			}
			if first {
				sign, first = strings.Trim(sign, " +"), false
			}
			factor := printer.Factor(coefficient) + times
			if factor == "1"+times {
				factor = ""
			}
			if !yield(sign + factor + member(s.Member(term.Index))) {
				return
			}
		}
	}
}

func (s Series) letter() string {
	if s.Zassenhaus {
		return "C"
	}
	return "Z"
}

// Text writes each degree in nested brackets.
func (s Series) Text(ctx context.Context, w io.Writer) {
	printf(w, "Generators %s; basis %s", strings.Join(s.Generators(), ", "), s.Basis)
	if s.Zassenhaus {
		printf(w, "; the exponentials of the terms of C1, then exp(C2) exp(C3) …")
	}
	asItIs := func(member string) string { return member }
	phase := work.Begin(ctx, "writing", s.Degree())
	for degree := 1; degree <= s.Degree(); degree++ {
		printf(w, "\n%-3s = ", fmt.Sprint(s.letter(), degree))
		used := 0
		for term := range s.terms(ctx, degree, render.Printer{}, "*", asItIs) {
			if used > 0 && used+len(term) > width {
				term, used = "\n     "+term, 0
			}
			used += fault.Must(io.WriteString(w, term))
		}
		if used == 0 {
			printf(w, "0")
		}
		phase.Add(1)
	}
	printf(w, "\n")
}

var generatorName = pattern.New(`\w+`)

// LaTeX writes a document with one display for each degree.
func (s Series) LaTeX(ctx context.Context, w io.Writer) {
	printf(w, "%s", latexOpening)
	s.displays(ctx, w, latexSum)
	printf(w, "%s", latexClosing)
}

// MathML writes the series as a fragment of HTML.
func (s Series) MathML(ctx context.Context, w io.Writer) { s.displays(ctx, w, mathSum) }

func (s Series) displays(ctx context.Context, w io.Writer, sum sumWriter) {
	inLaTeX := func(member string) string {
		return strings.ReplaceAll(generatorName().ReplaceAllStringFunc(member, latex.Name), "*", " ")
	}
	for degree := 1; degree <= s.Degree(); degree++ {
		sum(ctx, w, fmt.Sprintf("%s_{%d}", s.letter(), degree), s.terms(ctx, degree, latex, `\,`, inLaTeX))
	}
}

// JSON writes the terms that are not zero, one a line.
func (s Series) JSON(ctx context.Context, w io.Writer) {
	openJSON(w, struct {
		Version    int       `json:"version"`
		Generators []string  `json:"generators"`
		Basis      bch.Basis `json:"basis"`
		Degree     int       `json:"degree"`
	}{Version, s.Generators(), s.Basis, s.Degree()})
	printf(w, ",\n  \"terms\": [")
	written := 0
	for degree := 1; degree <= s.Degree(); degree++ {
		for term := range s.Terms(degree) {
			fault.Check(ctx.Err())
			printf(w, "%s\n    {\"index\": %d, \"degree\": %d, \"element\": %q, \"coefficient\": %q}",
				separator(written), term.Index, degree, s.Member(term.Index), term.Coefficient)
			written++
		}
	}
	printf(w, "\n  ]\n}\n")
}

// Table writes one row for each member of the basis.
func (s Series) Table(ctx context.Context, w io.Writer) { fault.Check(s.WriteTable(ctx, w)) }
