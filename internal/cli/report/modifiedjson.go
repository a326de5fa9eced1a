package report

import (
	"bytes"
	"context"
	"io"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/modified"
)

// JSON writes the derivation for programs. The series are streamed, one term a line.
func (m *Modified) JSON(ctx context.Context, w io.Writer) {
	traits := traitsOf(m.System)
	if !traits.HasAction {
		m.otherKindJSON(ctx, w, traits)
		return
	}
	parts := prepare(ctx, in(render.Grammar, printerFor(m.System)), m.hamiltonian(), m.rate(), m.sigma())
	head := struct {
		Version     int              `json:"version"`
		Scheme      string           `json:"scheme"`
		Stages      []stageJSON      `json:"stages"`
		SchemeOrder int              `json:"scheme_order"`
		Symmetric   bool             `json:"symmetric"`
		Terms       []termJSON       `json:"terms"`
		Dim         *int             `json:"dim"`
		Order       int              `json:"order"`
		Exact       modified.Verdict `json:"exact"`
		ExactPower  *int             `json:"exact_power,omitempty"`
		Proof       string           `json:"proof,omitempty"`
		Reading     string           `json:"reading,omitempty"`
		assumedJSON
	}{
		Version, m.Scheme.String(), stagesJSON(m.Splitting.Stages), m.Accuracy.Order, m.isSymmetric(),
		termsJSON(m.System), dimJSON(m.System.Space()), m.Series.Order(), m.Exactness.Verdict, nil, renamed(m.Exactness.Proof, printerFor(m.System)), m.Scheme.Reading(), assumedIn(m.System, m.Splitting.Stages...),
	}
	if m.Exactness.Verdict != modified.AllOrders {
		head.ExactPower = &m.Exactness.Power
	}
	openJSON(w, head)
	for i, name := range []string{"hamiltonian", "rate", "sigma"} {
		if len(parts[i]) == 0 {
			continue
		}
		printf(w, ",\n  %q: [", name)
		for k, terms := range parts[i] {
			printf(w, "%s\n    {\"power\": %d, ", separator(k), k)
			if name != "sigma" && m.IsResidue(k) {
				printf(w, `"residue": true, `)
			}
			printf(w, `"terms": [`)
			writeTermsJSON(ctx, w, terms)
			printf(w, "]}")
		}
		printf(w, "\n  ]")
	}
	printf(w, "\n}\n")
}

// otherKindJSON leaves out all that concerns the conformal rate.
func (m *Modified) otherKindJSON(ctx context.Context, w io.Writer, traits structure.Traits) {
	openJSON(w, struct {
		Version     int         `json:"version"`
		Kind        string      `json:"kind"`
		Scheme      string      `json:"scheme"`
		Stages      []stageJSON `json:"stages"`
		SchemeOrder int         `json:"scheme_order"`
		Symmetric   bool        `json:"symmetric"`
		Terms       []termJSON  `json:"terms"`
		Coordinates []string    `json:"coordinates,omitempty"`
		Order       int         `json:"order"`
		Reading     string      `json:"reading,omitempty"`
		Bound       *budgetJSON `json:"bound,omitempty"`
		assumedJSON
	}{
		Version, traits.Kind, m.Scheme.String(), stagesJSON(m.Splitting.Stages), m.Accuracy.Order, m.isSymmetric(),
		termsJSON(m.System), m.System.Coordinates(), m.Series.Order(), m.Scheme.Reading(), m.Budget.json(), assumedIn(m.System, m.Splitting.Stages...),
	})
	name := "hamiltonian"
	if traits.HasComponents {
		name = "field"
	}
	printf(w, ",\n  %q: [", name)
	for k, p := range m.hamiltonian() {
		printf(w, "%s\n    {\"power\": %d, ", separator(k), k)
		if m.IsResidue(k) {
			printf(w, `"residue": true, `)
		}
		if traits.IsFunction() {
			printf(w, `"terms": [`)
			writeTermsJSON(ctx, w, in(render.Grammar, printerFor(m.System)).Terms(p))
			printf(w, "]")
		} else {
			writeElementJSON(ctx, w, m.System, p)
		}
		printf(w, "}")
	}
	printf(w, "\n  ]\n}\n")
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

// writeTermsJSON needs no escapes: a formula holds no quote, backslash or control character.
func writeTermsJSON(ctx context.Context, w io.Writer, terms *render.Terms) {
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
}
