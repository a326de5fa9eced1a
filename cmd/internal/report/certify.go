package report

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/verify"
)

// Certification is a certificate, with the run that it follows.
type Certification struct {
	Setup
	Certificate *verify.Certificate
	Step        float64
}

// Text writes the standing of each statement, then the run that it rests on, and last the problem.
func (s Certification) Text(_ context.Context, w io.Writer) {
	c := s.Certificate
	for _, h := range c.Hypotheses {
		field(w, string(h.Standing), hypothesisInWords(h))
	}
	printf(w, "\n")
	s.writeSamples(w)
	if c.Quadratic != nil {
		printf(w, "\n")
		s.writeQuadratic(w)
	}
	printf(w, "\n")
	s.write(w, c.Samples[0].State, func(t bracket.Term) string { return string(t.Class) })
}

func hypothesisInWords(h verify.Hypothesis) string {
	text := Title(h.Name) + ": " + h.Statement
	switch {
	case h.Standing == verify.Held:
		text += "; on this run"
	case h.Step >= 0:
		text += fmt.Sprint("; fails at step ", h.Step)
	}
	if h.Detail != "" {
		text += "; " + h.Detail
	}
	return text
}

// writeSamples shows the start and the end of each quarter of the run.
func (s Certification) writeSamples(w io.Writer) {
	const quarters = 4
	samples := s.Certificate.Samples
	last := len(samples) - 1
	parts := min(quarters, last)
	rows := [][]string{{"step", "t", "H − f*", "envelope", "f − f*"}}
	for part := range parts + 1 {
		n := part * last / parts
		row := []string{fmt.Sprint(n), fmt.Sprintf("%.6g", float64(n)*s.Step)}
		for _, value := range []float64{samples[n].Certificate, samples[n].Envelope, samples[n].Gap} {
			row = append(row, fmt.Sprintf("%.6e", value))
		}
		rows = append(rows, row)
	}
	table(w, "", rows)
}

// writeQuadratic shows the step on each eigenvector of a quadratic, the flattest first.
func (s Certification) writeQuadratic(w io.Writer) {
	q := s.Certificate.Quadratic
	printf(w, "Quadratic: γ = %.6g, μ = %.6g, C_cmp = %.6g, e^(−γh) = %.12g\n",
		q.Gamma, q.Modes[0].Eigenvalue, q.Comparison, math.Exp(-q.Gamma*s.Step))
	rows := [][]string{{"λ", "step matrix", "determinant", "oscillatory window", "angle", "exact angle"}}
	for _, m := range q.Modes {
		window := "outside"
		if m.Oscillatory {
			window = "inside"
		}
		rows = append(rows, []string{
			cell("%.6g", m.Eigenvalue), fmt.Sprintf("%.6g", m.Matrix), cell("%.12g", m.Determinant),
			window, cell("%.8g", m.Angle), cell("%.8g", m.ExactAngle),
		})
	}
	table(w, "  ", rows)
}

// CSV writes the certificate at each step.
func (s Certification) CSV(_ context.Context, w io.Writer) {
	c, step := s.Certificate, s.Step
	printf(w, "step,t,certificate,envelope,gap,rate\n")
	for n, s := range c.Samples {
		printf(w, "%d,%v,%v,%v,%v,%v\n", n, float64(n)*step, s.Certificate, s.Envelope, s.Gap, s.Rate)
	}
}

type modeJSON struct {
	Eigenvalue  number       `json:"eigenvalue"`
	Matrix      [2][2]number `json:"matrix"`
	Determinant number       `json:"determinant"`
	Oscillatory bool         `json:"oscillatory"`
	Modulus     number       `json:"modulus"`
	Angle       number       `json:"angle"`
	ExactAngle  number       `json:"exact_angle"`
}

func newModeJSON(m verify.Mode) modeJSON {
	mode := modeJSON{
		Eigenvalue:  number(m.Eigenvalue),
		Determinant: number(m.Determinant),
		Oscillatory: m.Oscillatory,
		Modulus:     number(m.Modulus),
		Angle:       number(m.Angle),
		ExactAngle:  number(m.ExactAngle),
	}
	for i, row := range m.Matrix {
		mode.Matrix[i] = [2]number{number(row[0]), number(row[1])}
	}
	return mode
}

type quadraticJSON struct {
	Gamma      number     `json:"gamma"`
	Comparison number     `json:"comparison"`
	Modes      []modeJSON `json:"modes"`
}

type lyapunovJSON struct {
	Mu            number `json:"mu"`
	BetaMin       number `json:"beta_min"`
	BetaMax       number `json:"beta_max"`
	GradientBound number `json:"gradient_bound"`
	ActionBound   number `json:"action_bound"`
	Rate          number `json:"rate"`
	MeasuredRate  number `json:"measured_rate"`
}

// JSON writes a certificate for programs.
func (s Certification) JSON(_ context.Context, w io.Writer) {
	c := s.Certificate
	type hypothesis struct {
		Name      string          `json:"name"`
		Statement string          `json:"statement"`
		Status    verify.Standing `json:"status"`
		Step      *int            `json:"step,omitempty"`
		Detail    string          `json:"detail,omitempty"`
	}
	last := c.Samples[len(c.Samples)-1]
	document := struct {
		Version     int            `json:"version"`
		Terms       []termJSON     `json:"terms"`
		Defaults    []string       `json:"defaults"`
		Minimum     number         `json:"minimum"`
		Certificate number         `json:"certificate"`
		Envelope    number         `json:"envelope"`
		Gap         number         `json:"gap"`
		Comparison  number         `json:"comparison"`
		Hypotheses  []hypothesis   `json:"hypotheses"`
		Quadratic   *quadraticJSON `json:"quadratic,omitempty"`
		Lyapunov    *lyapunovJSON  `json:"lyapunov,omitempty"`
		assumedJSON
	}{
		Version:     Version,
		Terms:       termsJSON(s.System),
		Defaults:    orEmpty(s.Defaults),
		Minimum:     number(c.Minimum),
		Certificate: number(last.Certificate),
		Envelope:    number(last.Envelope),
		Gap:         number(last.Gap),
		Comparison:  number(c.Comparison),
		assumedJSON: s.assumed(),
	}
	for _, h := range c.Hypotheses {
		entry := hypothesis{h.Name, h.Statement, h.Standing, nil, h.Detail}
		if h.Step >= 0 {
			entry.Step = &h.Step
		}
		document.Hypotheses = append(document.Hypotheses, entry)
	}
	if q := c.Quadratic; q != nil {
		document.Quadratic = &quadraticJSON{Gamma: number(q.Gamma), Comparison: number(q.Comparison)}
		for _, m := range q.Modes {
			document.Quadratic.Modes = append(document.Quadratic.Modes, newModeJSON(m))
		}
	}
	if l := c.Lyapunov; l != nil {
		document.Lyapunov = &lyapunovJSON{
			number(l.Mu), number(l.BetaMin), number(l.BetaMax), number(l.GradientBound), number(l.ActionBound),
			number(l.Rate), number(l.MeasuredRate),
		}
	}
	writeJSON(w, document)
}
