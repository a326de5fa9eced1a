package report

import (
	"context"
	"fmt"
	"io"

	"github.com/bchcalc/bchcalc/race"
)

// Catalogue lists the named schemes.
type Catalogue []race.Listed

// JSON writes the list for programs.
func (entries Catalogue) JSON(_ context.Context, w io.Writer) {
	type entry struct {
		Name             string   `json:"name"`
		Aliases          []string `json:"aliases"`
		Order            int      `json:"order"`
		NystromOrder     int      `json:"nystrom_order,omitempty"`
		GeneralisedOrder []int    `json:"generalised_order,omitempty"`
		StageCount       int      `json:"stage_count"`
		Efficiency       number   `json:"efficiency"`
		LimitPerForce    number   `json:"limit_per_force"`
		Terms            []string `json:"terms,omitempty"`
		Summary          string   `json:"summary"`
		Source           string   `json:"source"`
	}
	var list []entry
	for _, e := range entries {
		list = append(list, entry{
			e.Name, orEmpty(e.Aliases), e.Order, e.NystromOrder, e.GeneralisedOrder, e.StageCount,
			number(e.Efficiency), number(e.LimitPerForce), e.Terms, e.Summary, e.Source,
		})
	}
	writeJSON(w, struct {
		Version int     `json:"version"`
		Schemes []entry `json:"schemes"`
	}{Version, list})
}

// Text writes one row for each scheme.
func (entries Catalogue) Text(_ context.Context, w io.Writer) {
	rows := [][]string{{"name", "order", "stages", "efficiency", "limit", "what it is", "source"}}
	for _, e := range entries {
		order := fmt.Sprint(e.Order)
		if e.NystromOrder > 0 {
			order += fmt.Sprintf(", Nyström %d", e.NystromOrder)
		}
		if e.GeneralisedOrder != nil {
			order += ", " + orderList(e.GeneralisedOrder)
		}
		efficiency, limit := cell("%.4g", e.Efficiency), cell("%.4g", e.LimitPerForce)
		rows = append(rows, []string{e.Name, order, fmt.Sprint(e.StageCount), efficiency, limit, e.Summary, e.Source})
	}
	table(w, "", rows)
	printf(w, catalogueLegend)
}

const catalogueLegend = `
triple-jumpN and suzukiN exist for every even order N up to 14.
An efficiency compares schemes of one order, on general terms; a force gradient counts as no stage.
The limit is the largest stable step on p²/2 + x²/2 for each force evaluated; a force gradient counts as two.
`
