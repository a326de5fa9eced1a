package report

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Version is the version of every JSON document. Fields are only ever added within a version.
const Version = 1

func writeJSON[T any](w io.Writer, document T) {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	fault.Check(encoder.Encode(document))
}

// number is a float64 that is null in JSON unless it is finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// orEmpty keeps a list with no members from being null in JSON.
func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

// writePowersJSON adds a field with one object for each power of h.
func writePowersJSON(w io.Writer, key string, count int, writePower func(k int)) {
	printf(w, ",\n  %q: [", key)
	for k := range count {
		printf(w, "%s\n    {\"power\": %d, ", separator(k), k)
		writePower(k)
		printf(w, "}")
	}
	printf(w, "\n  ]")
}

// openJSON writes an object without its closing brace, so that long fields can follow.
func openJSON[T any](w io.Writer, head T) {
	var text bytes.Buffer
	writeJSON(&text, head)
	fault.Must(w.Write(bytes.TrimSuffix(text.Bytes(), []byte("\n}\n"))))
}

// separator returns the comma that stands before member i of a list.
func separator(i int) string {
	if i == 0 {
		return ""
	}
	return ","
}

// writeTermsJSON writes a key and its list of terms.
// The terms need no escapes: a formula holds no quote, backslash or control character.
func writeTermsJSON(ctx context.Context, w io.Writer, key string, terms *render.Terms) {
	printf(w, "%q: [", key)
	work.Stream(ctx, w, terms.Len(), func(buf []byte, from, to int) []byte {
		monomial := make([]byte, 0, 512)
		terms := terms.InTurn()
		for i := from; i < to; i++ {
			text, coefficient := terms.AppendMonomial(monomial[:0], i)
			monomial = text
			buf = append(buf, separator(i)...)
			buf = append(buf, "\n      {\"coefficient\": \""...)
			buf = render.AppendRat(buf, coefficient)
			buf = append(buf, `", "monomial": "`...)
			buf = append(buf, monomial...)
			buf = append(buf, `"}`...)
		}
		return buf
	})
	printf(w, "]")
}

// writeComponentsJSON writes a vector field as the terms of each coordinate.
func writeComponentsJSON(ctx context.Context, w io.Writer, printer render.Printer, names []string, field []ring.Poly) {
	printf(w, `"components": {`)
	for i, name := range names {
		printf(w, "%s\n     ", separator(i))
		writeTermsJSON(ctx, w, name, printer.Terms(field[i]))
	}
	printf(w, "}")
}

type termJSON struct {
	Name       string        `json:"name"`
	Expression string        `json:"expression"`
	Class      bracket.Class `json:"class"`
}

func termsJSON(system *bracket.System) (terms []termJSON) {
	printer := in(render.Grammar, printerFor(system))
	for _, t := range system.Terms() {
		terms = append(terms, termJSON{t.Name, spell(system, printer, t.Expr), t.Class})
	}
	return terms
}

type stageJSON struct {
	Term   string `json:"term"`
	Weight string `json:"weight"`
}

func stagesJSON(stages []scheme.Stage) []stageJSON {
	list := make([]stageJSON, len(stages))
	for i, s := range stages {
		list[i] = stageJSON{s.Term, s.Weight.String()}
	}
	return list
}

// dimJSON is null for any dimension.
func dimJSON(space bracket.Space) *int {
	if space.Dim == 0 {
		return nil
	}
	return &space.Dim
}
