package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/numeric/optimize"
)

// ParameterList writes hyperparameters as they are typed.
func ParameterList(values map[string]float64) string {
	var list []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		list = append(list, fmt.Sprintf("%s=%.6g", name, values[name]))
	}
	return strings.Join(list, " ")
}

// Optimum writes the end of a run or, if it diverged, its best point.
func Optimum(w io.Writer, format string, method *optimize.Method, problem optimize.Problem, result optimize.Result, diverged bool) {
	var distance *float64
	if problem.Minimiser != nil {
		distance = new(floats.Distance(result.X, problem.Minimiser, 2))
	}
	if format == "json" {
		writeJSON(w, struct {
			Version    int                `json:"version"`
			Method     string             `json:"method"`
			F          float64            `json:"f"`
			X          []float64          `json:"x"`
			Iterations int                `json:"iterations"`
			Gradients  int                `json:"gradients"`
			Distance   *float64           `json:"distance,omitempty"`
			Diverged   bool               `json:"diverged"`
			Parameters map[string]float64 `json:"parameters"`
		}{Version, method.Name, result.F, result.X, result.Iterations, result.Gradients, distance, diverged, result.Parameters})
		return
	}
	if method.Damping == "" {
		field(w, "Method", method.Name+", "+method.Summary())
	} else {
		field(w, "Method", method.Name+", with its damping replaced by "+method.Damping)
	}
	field(w, "", ParameterList(result.Parameters))
	run := fmt.Sprintf("%d iterations, %d gradients", result.Iterations, result.Gradients)
	if diverged {
		run += "; diverged, and this is the best point before"
	}
	field(w, "Run", run)
	field(w, "f", fmt.Sprintf("%.6g", result.F))
	if distance != nil {
		field(w, "|x − x*|", fmt.Sprintf("%.3g", *distance))
	}
	const shown = 8
	point := strings.Trim(fmt.Sprintf("%.12g", result.X[:min(shown, len(result.X))]), "[]")
	if len(result.X) > shown {
		point += fmt.Sprintf(" … (%d components; --format json has all)", len(result.X))
	}
	field(w, "x", point)
}
