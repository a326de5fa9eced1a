package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/verify"
)

// Setup is a concrete problem, as a report states it.
type Setup struct {
	System   *bracket.System
	Scheme   scheme.Scheme
	Defaults []string // the settings that were chosen for what the user left unset
}

func (s Setup) write(w io.Writer, start numeric.State, remark func(bracket.Term) string) {
	writeScheme(w, s.Scheme, splitting.Bind(s.System, s.Scheme).Stages)
	writeTerms(w, s.System, remark)
	writeDefaults(w, s.Defaults)
	var values []string
	flat := flow.State[float64](start).Flat()
	for i, name := range s.System.Coordinates() {
		values = append(values, fmt.Sprintf("%s=%g", name, flat[i]))
	}
	field(w, "Start", cmp.Or(shortList(values), "a random state"))
}

func writeDefaults(w io.Writer, defaults []string) {
	if defaults != nil {
		field(w, "Defaults", strings.Join(defaults, "; ")+" (--set chooses others)")
	}
}

// assumed lists the names that were given defaults.
func (s Setup) assumed() assumedJSON {
	a := assumedIn(nil)
	for _, setting := range s.Defaults {
		left, _, _ := strings.Cut(setting, "=")
		if name, _, isFunction := strings.Cut(left, "("); isFunction {
			a.Functions = append(a.Functions, name)
		} else {
			a.Parameters = append(a.Parameters, name)
		}
	}
	return a
}

func quantity(c verify.Check, value float64, format string) string {
	switch {
	case math.IsNaN(value):
		return "-"
	case value == 0:
		return "0"
	case c.Quantity == verify.Defect:
		format = "%.3e"
	case c.Quantity == verify.Value:
		format = "%.6g"
	}
	return fmt.Sprintf(format, value)
}

// Verification is the outcome of the checks.
type Verification struct {
	Setup
	Report *verify.Report
}

// Text writes the checks, and then the problem on which they ran.
func (s Verification) Text(_ context.Context, w io.Writer) {
	r := s.Report
	writeChecks(w, r.Checks)
	s.write(w, r.Start, func(t bracket.Term) string { return r.Methods[t.Name] })
	runs, symbol := layoutOf(s.System).runs(r.Time), describe(s.System).Symbol
	field(w, "Runs", fmt.Sprintf("%s, with %s cut at %s", runs, symbol, power(r.Cut)))
}

// writeChecks opens a report with the table of checks.
func writeChecks(w io.Writer, checks []verify.Check) {
	rows := [][]string{{"check", "predicted", "measured", "status", ""}}
	for _, c := range checks {
		predicted, measured := quantity(c, c.Predicted, "%g"), quantity(c, c.Measured, "%.3f")
		rows = append(rows, []string{c.Name, predicted, measured, string(c.Status), reasonOf(c)})
	}
	table(w, "", rows)
	printf(w, "\n")
}

// reasonOf gives the check's own reason, or else the steps over which its order was measured.
func reasonOf(c verify.Check) string {
	const stepsInSlope = 3
	if c.Reason != "" || len(c.Steps) < stepsInSlope {
		return c.Reason
	}
	finest := c.Steps[len(c.Steps)-stepsInSlope:]
	return fmt.Sprintf("slope for h from %.3g to %.3g", finest[0], finest[stepsInSlope-1])
}

type stateJSON struct {
	X []float64 `json:"x"`
	P []float64 `json:"p"`
	S float64   `json:"s"`
}

type checkJSON struct {
	Name      string          `json:"name"`
	Predicted number          `json:"predicted"`
	Measured  number          `json:"measured"`
	Status    verify.Status   `json:"status"`
	Quantity  verify.Quantity `json:"quantity"`
	Reason    string          `json:"reason,omitempty"`
	Steps     []float64       `json:"steps,omitempty"`
	Errors    []float64       `json:"errors,omitempty"`
}

func checksJSON(checks []verify.Check) (list []checkJSON) {
	for _, c := range checks {
		list = append(list, checkJSON{c.Name, number(c.Predicted), number(c.Measured), c.Status, c.Quantity, c.Reason, c.Steps, c.Errors})
	}
	return list
}

// JSON writes the checks for programs.
func (s Verification) JSON(_ context.Context, w io.Writer) {
	r := s.Report
	writeJSON(w, struct {
		Version        int               `json:"version"`
		Scheme         string            `json:"scheme"`
		Terms          []termJSON        `json:"terms"`
		Methods        map[string]string `json:"methods"`
		Defaults       []string          `json:"defaults"`
		Start          stateJSON         `json:"start"`
		Time           float64           `json:"time"`
		Order          int               `json:"order"`
		ReferenceError number            `json:"reference_error"`
		Checks         []checkJSON       `json:"checks"`
		assumedJSON
	}{Version, s.Scheme.String(), termsJSON(s.System), r.Methods, orEmpty(s.Defaults), stateJSON{orEmpty(r.Start.X), orEmpty(r.Start.P), r.Start.S}, r.Time, r.Cut, number(r.ReferenceError), checksJSON(r.Checks), s.assumed()})
}
