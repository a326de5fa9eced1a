package report

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/bchcalc/bchcalc/race"
)

const measures = `
Work counts the forces; a force gradient counts as two more.
The error is the largest in any coordinate, relative to its size on the orbit.
`

// Race holds the errors of several methods at the same budgets of work.
type Race struct{ *race.Table }

// Text writes one row for each budget.
func (r Race) Text(_ context.Context, w io.Writer) {
	rows := [][]string{{"work"}}
	for _, budget := range r.Budgets {
		rows = append(rows, []string{fmt.Sprint(budget)})
	}
	for _, runner := range r.Runners {
		rows[0] = append(rows[0], runner.Name)
		for i, size := range runner.Errors {
			text := fmt.Sprintf("%.1e", size)
			if math.IsNaN(size) {
				text = "breaks down"
			}
			rows[i+1] = append(rows[i+1], text)
		}
	}
	printf(w, "Error of the state after the time %v, by work\n\n", r.Time)
	table(w, "", rows)
	printf(w, measures)
}

// JSON writes the race for programs.
func (r Race) JSON(_ context.Context, w io.Writer) {
	type runner struct {
		Name       string    `json:"name"`
		StageCount int       `json:"stage_count"`
		Work       []float64 `json:"work"`
		Errors     []number  `json:"errors"`
		Kind       race.Kind `json:"kind"`
		Forces     int       `json:"forces"`
	}
	var list []runner
	for _, each := range r.Runners {
		var errors []number
		for _, size := range each.Errors {
			errors = append(errors, number(size))
		}
		list = append(list, runner{each.Name, each.StageCount, each.Work, errors, each.Kind, each.Forces})
	}
	writeJSON(w, struct {
		Version int      `json:"version"`
		Time    float64  `json:"time"`
		Schemes []runner `json:"schemes"`
	}{Version, r.Time, list})
}
