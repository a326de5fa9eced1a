package report

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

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
			e.Name, orEmpty(e.Aliases), e.Order, e.NystromOrder, e.GeneralisedOrder, e.StageCount, number(e.Efficiency), number(e.LimitPerForce), e.Terms, e.Summary, e.Source,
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
		cell := func(value float64) string { return strings.Replace(fmt.Sprintf("%.4g", value), "NaN", "-", 1) }
		rows = append(rows, []string{e.Name, order, fmt.Sprint(e.StageCount), cell(e.Efficiency), cell(e.LimitPerForce), e.Summary, e.Source})
	}
	table(w, "", rows)
	printf(w, "\ntriple-jumpN and suzukiN exist for every even order N up to 14.\n")
	printf(w, "An efficiency compares schemes of one order, on general terms; a force gradient counts as no stage.\n")
	printf(w, "The limit is the largest stable step on p²/2 + x²/2 for each force evaluated; a force gradient counts as two.\n")
}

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
			cell := fmt.Sprintf("%.1e", size)
			if math.IsNaN(size) {
				cell = "breaks down"
			}
			rows[i+1] = append(rows[i+1], cell)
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

// Choices ranks the methods that reach a tolerance.
type Choices struct {
	List            []race.Choice
	Time, Tolerance float64
	// Command runs the first of the list.
	Command string
	// IsOpen says that the catalogue and the named tableaux ran.
	IsOpen bool
}

// Text names the cheapest method, and lists the runners-up.
func (c Choices) Text(_ context.Context, w io.Writer) {
	if len(c.List) == 0 {
		return
	}
	rows, hasTableau := [][]string{{"scheme", "nest", "steps", "step", "work", "error"}}, false
	for _, e := range c.List {
		nest, step := strings.Join(e.Nest, ","), fmt.Sprintf("%.4g", c.Time/float64(e.Steps))
		if e.Kind != race.Scheme {
			nest = "(" + string(e.Kind) + ")"
		}
		hasTableau = hasTableau || e.Kind == race.Tableau
		size := fmt.Sprintf("%.1e", e.Error)
		rows = append(rows, []string{e.Name, nest, fmt.Sprint(e.Steps), step, fmt.Sprint(e.Work), size})
	}
	printf(w, "The least work for an error within %g at the time %.10g is that of %s, in %d steps.\n\n",
		c.Tolerance, c.Time, c.List[0].Name, c.List[0].Steps)
	table(w, "", rows)
	if c.IsOpen && !hasTableau {
		printf(w, "\nNo explicit Runge–Kutta tableau that has a name comes near.\n")
	}
	printf(w, "%s\n%s\n", measures, c.Command)
}

// JSON writes the choice for programs.
func (c Choices) JSON(_ context.Context, w io.Writer) {
	var list []choiceJSON
	for _, e := range c.List {
		steps, work := float64(e.Steps), float64(e.Work)
		list = append(list, choiceJSON{e.Name, e.Kind, orEmpty(e.Nest), "", steps, c.Time / steps, work, e.Error})
	}
	writeChoices(w, c.Time, c.Tolerance, list, c.Command)
}

type choiceJSON struct {
	Name  string    `json:"name"`
	Kind  race.Kind `json:"kind"`
	Nest  []string  `json:"nest"`
	Split string    `json:"split,omitempty"`
	Steps float64   `json:"steps"`
	Step  float64   `json:"step"`
	Work  float64   `json:"work"`
	Error float64   `json:"error"`
}

// writeChoices gives null for the choice if there is none.
func writeChoices(w io.Writer, time, tolerance float64, list []choiceJSON, command string) {
	document := struct {
		Version   int          `json:"version"`
		Time      float64      `json:"time"`
		Tolerance float64      `json:"tolerance"`
		Choice    *choiceJSON  `json:"choice"`
		RunnersUp []choiceJSON `json:"runners_up"`
		Command   string       `json:"command,omitempty"`
	}{Version, time, tolerance, nil, []choiceJSON{}, command}
	if len(list) > 0 {
		document.Choice, document.RunnersUp = &list[0], list[1:]
	}
	writeJSON(w, document)
}
