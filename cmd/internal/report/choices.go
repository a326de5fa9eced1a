package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/race"
	"github.com/bchcalc/bchcalc/trotter"
)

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
		list = append(list, choiceJSON{
			Name: e.Name, Kind: e.Kind, Nest: orEmpty(e.Nest),
			Steps: steps, Step: c.Time / steps, Work: work, Error: e.Error,
		})
	}
	writeChoices(w, c.Time, c.Tolerance, list, c.Command)
}

type choiceJSON struct {
	Name       string    `json:"name"`
	Kind       race.Kind `json:"kind"`
	Nest       []string  `json:"nest"`
	Split      string    `json:"split,omitempty"`
	Steps      float64   `json:"steps"`
	Step       float64   `json:"step"`
	Work       float64   `json:"work"`
	Error      float64   `json:"error"`
	IsEstimate bool      `json:"is_estimate,omitempty"`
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

// Products ranks schemes on operators.
type Products struct {
	List []race.Product
	trotter.Goal
	// Command writes the circuit of the first.
	Command string
}

func splitName(how bracket.Splitting) string { return cmp.Or(string(how), "as typed") }

// Text names the cheapest product, and lists the others.
func (p Products) Text(_ context.Context, w io.Writer) {
	const listed = 10
	rows := [][]string{{"scheme", "split", "steps", "exponentials"}}
	isShown := map[bracket.Splitting]bool{}
	for i, e := range p.List {
		// The best of each way to split is listed, however far down it ranks.
		if i < listed || !isShown[e.Splitting] {
			steps, exponentials := cell("%.0f", e.Steps), cell("%.0f", e.Exponentials)
			rows = append(rows, []string{e.Name, splitName(e.Splitting), steps, exponentials})
		}
		isShown[e.Splitting] = true
	}
	printf(w, "The fewest exponentials of strings for an error within %g at the time %g ", p.Tolerance, p.Time)
	printf(w, "are those of %s, in %.0f steps.\n\n", p.List[0].Name, p.List[0].Steps)
	table(w, "", rows)
	grounds := "Each count is proved."
	if p.List[0].IsEstimate {
		grounds = "No count is proved. Each is an estimate from the error on a random state, and no bound."
	}
	printf(w, "\n%s\n\n%s\n", grounds, p.Command)
}

// JSON has the fields of Choices, with the exponentials as the work.
func (p Products) JSON(_ context.Context, w io.Writer) {
	var list []choiceJSON
	for _, e := range p.List {
		list = append(list, choiceJSON{
			e.Name, race.Scheme, []string{}, splitName(e.Splitting), e.Steps, p.Time / e.Steps, e.Exponentials, e.Error,
			e.IsEstimate,
		})
	}
	writeChoices(w, p.Time, p.Tolerance, list, p.Command)
}
