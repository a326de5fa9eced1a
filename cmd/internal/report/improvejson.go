package report

import (
	"context"
	"io"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/improve"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/modified"
)

type weightedBracketJSON struct {
	Bracket     string `json:"bracket"`
	Coefficient string `json:"coefficient"`
	Term        string `json:"term,omitempty"`
}

func bracketsJSON(terms []bch.ProcessorTerm) []weightedBracketJSON {
	return orEmpty(list.Map(terms, func(t bch.ProcessorTerm) weightedBracketJSON {
		return weightedBracketJSON{Bracket: t.Bracket, Coefficient: t.Coefficient.String()}
	}))
}

type obstacleJSON struct {
	Power      int                   `json:"power"`
	Brackets   []weightedBracketJSON `json:"brackets"`
	Expression string                `json:"expression,omitempty"`
}

type workJSON struct {
	Step      int `json:"step"`
	Given     int `json:"given"`
	Processor int `json:"processor"`
}

// JSON writes the improved scheme for programs.
func (m Improvement) JSON(_ context.Context, w io.Writer) {
	r := m.Result
	printer := in(render.Grammar, printerFor(r.System))
	named := func(t bracket.Term) namedJSON { return namedJSON{t.Name, spell(r.System, printer, t.Expr)} }
	document := struct {
		Version     int                   `json:"version"`
		Kind        string                `json:"kind"`
		Scheme      string                `json:"scheme"`
		Order       int                   `json:"order"`
		GivenOrder  int                   `json:"given_order"`
		Obstacle    *obstacleJSON         `json:"obstacle,omitempty"`
		Terms       []namedJSON           `json:"terms"`
		Stages      []stageJSON           `json:"stages"`
		GivenTerms  []namedJSON           `json:"given_terms"`
		Processor   []stageJSON           `json:"processor"`
		Generator   []weightedBracketJSON `json:"generator"`
		Corrections []weightedBracketJSON `json:"corrections"`
		Where       []namedJSON           `json:"where,omitempty"`
		Work        workJSON              `json:"work"`
		Exact       modified.Verdict      `json:"exact"`
		ExactPower  *int                  `json:"exact_power,omitempty"`
		assumedJSON
	}{
		Version:    Version,
		Kind:       splitting.KindOf(r.System),
		Scheme:     m.Given.Scheme.String(),
		Order:      r.Order,
		GivenOrder: r.GivenOrder,
		Terms:      list.Map(r.Terms, named),
		Stages:     stagesJSON(r.Stages),
		GivenTerms: list.Map(r.System.Terms(), named),
		Processor:  stagesJSON(r.Processor),
		Generator:  bracketsJSON(r.Generator),
		Corrections: orEmpty(list.Map(r.Corrections, func(c improve.Correction) weightedBracketJSON {
			return weightedBracketJSON{c.Bracket, c.Coefficient.String(), c.Term}
		})),
		Where:       namesJSON(m.general(), m.Given.System),
		Work:        workJSON{r.Work, r.GivenWork, r.ProcessorWork},
		Exact:       m.Rate.Verdict,
		assumedJSON: assumedBy(m.Given),
	}
	if m.Rate.Verdict != modified.AllOrders {
		document.Exact, document.ExactPower = modified.ThroughOrder, new(r.Order-1)
	}
	if o := r.Obstacle; o != nil {
		document.Obstacle = &obstacleJSON{Power: o.Power, Brackets: bracketsJSON(o.Brackets)}
		if o.Brackets != nil {
			document.Obstacle.Expression = spell(r.System, printer, o.Value)
		}
	}
	writeJSON(w, document)
}
