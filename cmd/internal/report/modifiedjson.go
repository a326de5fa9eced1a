package report

import (
	"bytes"
	"context"
	"io"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
)

// modifiedHead holds the short fields of a derivation. Those of other kinds stay empty.
type modifiedHead struct {
	Version     int         `json:"version"`
	Kind        string      `json:"kind,omitempty"`
	Scheme      string      `json:"scheme"`
	Stages      []stageJSON `json:"stages"`
	SchemeOrder int         `json:"scheme_order"`
	Symmetric   bool        `json:"symmetric"`
	Terms       []termJSON  `json:"terms"`
	Coordinates []string    `json:"coordinates,omitempty"`
	Order       int         `json:"order"`
	*contactHead
	Reading string      `json:"reading,omitempty"`
	Bound   *budgetJSON `json:"bound,omitempty"`
	preservedJSON
	assumedJSON
}

// JSON writes the derivation for programs. The series are streamed, one term a line.
func (m *Modified) JSON(ctx context.Context, w io.Writer) {
	own := layoutOf(m.System)
	head := modifiedHead{
		Version: Version, Scheme: m.Scheme.String(), Stages: stagesJSON(m.Splitting.Stages), SchemeOrder: m.Accuracy.Order, Symmetric: m.Series.Symmetric(),
		preservedJSON: preserved(m.Preserved),
		Terms:         termsJSON(m.System), Order: m.Series.Order(), Reading: m.Scheme.Reading(), Bound: m.Budget.json(), assumedJSON: assumedIn(m.System, m.Splitting.Stages...),
	}
	own.complete(m, &head)
	openJSON(w, head)
	work.Begin(ctx, "writing", 0)
	for _, c := range append([]companion{{key: own.seriesKey(), latexSeries: latexSeries{powers: m.hamiltonian(), marksResidue: true}}}, own.companions(m)...) {
		writePowersJSON(w, c.key, len(c.powers), func(k int) {
			if c.marksResidue && m.IsResidue(k) {
				printf(w, `"residue": true, `)
			}
			own.writeJSON(ctx, w, m.System, c.powers[k])
		})
	}
	printf(w, "\n}\n")
}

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
		var monomial []byte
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
