package report

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/codegen"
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

// Optimum is the end of a run or, if it diverged, its best point.
type Optimum struct {
	Method   *optimize.Method
	Problem  optimize.Problem
	Result   optimize.Result
	Diverged bool
}

// distance is that from the minimiser, or nil if that is not known.
func (o Optimum) distance() *float64 {
	if o.Problem.Minimiser == nil {
		return nil
	}
	return new(floats.Distance(o.Result.X, o.Problem.Minimiser, 2))
}

// Torch writes the optimizer, with the hyperparameters of the run.
func (o Optimum) Torch(_ context.Context, w io.Writer) {
	codegen.Torch(w, o.Method.Name, fault.Must(o.Method.Stages()), o.Result.Parameters, o.Method.Damping)
}

// JSON writes the end of the run for programs.
func (o Optimum) JSON(_ context.Context, w io.Writer) {
	result := o.Result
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
	}{
		Version, o.Method.Name, result.F, result.X, result.Iterations, result.Gradients,
		o.distance(), o.Diverged, result.Parameters,
	})
}

// Text writes the end of the run for people.
func (o Optimum) Text(_ context.Context, w io.Writer) {
	method, result, distance, diverged := o.Method, o.Result, o.distance(), o.Diverged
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
