package report

import (
	"context"
	"io"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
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
	Where       []namedJSON `json:"where,omitempty"`
	Coordinates []string    `json:"coordinates,omitempty"`
	Order       int         `json:"order"`
	*contactHead
	Reading string      `json:"reading,omitempty"`
	Bound   *budgetJSON `json:"bound,omitempty"`
	preservedJSON
	assumedJSON
}

// namedJSON says what a name of the general formula stands for.
type namedJSON struct {
	Name       string `json:"name"`
	Expression string `json:"expression"`
}

func namesJSON(form *general.Form, original *bracket.System) (names []namedJSON) {
	if form == nil {
		return nil
	}
	printer := in(render.Grammar, printerFor(original))
	for _, n := range form.Named {
		names = append(names, namedJSON{n.Call, printer.String(splitting.Readable(n.Formula))})
	}
	return names
}

// JSON writes the derivation for programs. The series are streamed, one term a line.
func (m *Modified) JSON(ctx context.Context, w io.Writer) {
	own := layoutOf(m.System)
	head := modifiedHead{
		Version:       Version,
		Scheme:        m.Scheme.String(),
		Stages:        stagesJSON(m.Splitting.Stages),
		SchemeOrder:   m.Accuracy.Order,
		Symmetric:     m.Series.Symmetric(),
		Terms:         termsJSON(m.System),
		Where:         namesJSON(m.Form, m.Original),
		Order:         m.Series.Order(),
		Reading:       m.Scheme.Reading(),
		Bound:         m.Budget.json(),
		preservedJSON: preserved(m.Preserved),
		assumedJSON:   assumedIn(m.System, m.Splitting.Stages...),
	}
	own.complete(m, &head)
	openJSON(w, head)
	work.Begin(ctx, "writing", 0)
	main := companion{key: own.seriesKey(), latexSeries: latexSeries{powers: m.hamiltonian, marksResidue: true}}
	hamiltonian, rate := m.listed(ctx, in(render.Grammar, printerFor(m.System)))
	listed := [][]*render.Terms{hamiltonian, rate}
	for i, c := range append([]companion{main}, own.companions(m)...) {
		count, write := len(hamiltonian), func(k int) { writeTermsJSON(ctx, w, "terms", listed[i][k]) }
		if hamiltonian == nil || i >= len(listed) {
			powers := c.powers()
			count, write = len(powers), func(k int) { own.writeJSON(ctx, w, m.System, powers[k]) }
		}
		writePowersJSON(w, c.key, count, func(k int) {
			if c.marksResidue && m.IsResidue(k) {
				printf(w, `"residue": true, `)
			}
			write(k)
		})
	}
	printf(w, "\n}\n")
}
