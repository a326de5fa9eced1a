package report

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/verify"
)

// quantity writes a number of a check. The format is that for an order; other quantities have their own.
func quantity(c verify.Check, value float64, format string) string {
	switch {
	case value == 0:
		return "0"
	case c.Quantity == verify.Defect:
		format = "%.3e"
	case c.Quantity == verify.Value:
		format = "%.6g"
	}
	return cell(format, value)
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
	if r.InFloat64 {
		runs = fmt.Sprintf("for the time %g, in 16 digits since the system is large", r.Time)
	}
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
		list = append(list, checkJSON{
			c.Name, number(c.Predicted), number(c.Measured), c.Status, c.Quantity, c.Reason, c.Steps, c.Errors,
		})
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
		InFloat64      bool              `json:"in_float64,omitempty"`
		Checks         []checkJSON       `json:"checks"`
		assumedJSON
	}{
		Version:        Version,
		Scheme:         s.Scheme.String(),
		Terms:          termsJSON(s.System),
		Methods:        r.Methods,
		Defaults:       orEmpty(s.Defaults),
		Start:          stateJSON{orEmpty(r.Start.X), orEmpty(r.Start.P), r.Start.S},
		Time:           r.Time,
		Order:          r.Cut,
		ReferenceError: number(r.ReferenceError),
		InFloat64:      r.InFloat64,
		Checks:         checksJSON(r.Checks),
		assumedJSON:    s.assumed(),
	})
}

// RuleVerification is the outcome of the checks of a rule.
type RuleVerification struct {
	Rule     *rule.Rule
	Defaults []string
	Report   *verify.Report
}

// Text writes the checks, and then the problem on which they ran.
func (v RuleVerification) Text(_ context.Context, w io.Writer) {
	r := v.Report
	writeChecks(w, r.Checks)
	writeRule(w, v.Rule)
	writeDefaults(w, v.Defaults)
	if r.Start.X != nil {
		field(w, "Start", strings.Trim(fmt.Sprint(r.Start.X), "[]"))
		runs := plainLayout{}.runs(r.Time)
		field(w, "Runs", fmt.Sprintf("%s, with the modified equation cut at %s", runs, power(r.Cut)))
	}
}

// JSON writes the checks for programs.
func (v RuleVerification) JSON(_ context.Context, w io.Writer) {
	writeJSON(w, struct {
		Version    int         `json:"version"`
		Kind       string      `json:"kind"`
		Statements []string    `json:"statements"`
		Defaults   []string    `json:"defaults"`
		Start      stateJSON   `json:"start"`
		Time       float64     `json:"time"`
		Order      int         `json:"order"`
		Checks     []checkJSON `json:"checks"`
		assumedJSON
	}{
		Version:     Version,
		Kind:        "rule",
		Statements:  v.Rule.Statements(),
		Defaults:    orEmpty(v.Defaults),
		Start:       stateJSON{X: v.Report.Start.X, P: []float64{}},
		Time:        v.Report.Time,
		Order:       v.Report.Cut,
		Checks:      checksJSON(v.Report.Checks),
		assumedJSON: Setup{Defaults: v.Defaults}.assumed(),
	})
}

// NoiseVerification is the outcome of the checks of stability and of a sampler's bias.
// Linear is nil if there are none of the first.
type NoiseVerification struct {
	Linearised
	Report *verify.Report
	// Defaults are those of the bias, if that was measured.
	HasBias  bool
	Defaults []string
}

// Text writes the checks, and then how the method was read.
func (v NoiseVerification) Text(_ context.Context, w io.Writer) {
	writeChecks(w, v.Report.Checks)
	if v.Linear != nil {
		v.writeReading(w)
	} else {
		writeMethod(w, v.Method)
	}
	if _, isScheme := v.Method.(method.Scheme); v.HasBias && isScheme {
		field(w, "Bias", "measured at high friction: each stage of the friction draws new momenta")
	}
	if v.Defaults != nil {
		field(w, "Defaults", "for the bias, "+strings.Join(v.Defaults, "; ")+" (--set chooses others)")
	}
}

// JSON writes the checks for programs.
func (v NoiseVerification) JSON(_ context.Context, w io.Writer) {
	writeJSON(w, struct {
		Version  int         `json:"version"`
		Checks   []checkJSON `json:"checks"`
		Defaults []string    `json:"defaults,omitempty"`
		assumedJSON
	}{Version, checksJSON(v.Report.Checks), v.Defaults, assumedBy(v.Method)})
}
