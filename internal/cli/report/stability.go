package report

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

// method opens a report with how its method was read.
type method interface {
	writeReading(w io.Writer)
	assumed() assumedJSON
}

// SchemeOn is a scheme with its system.
type SchemeOn struct {
	Scheme scheme.Scheme
	System *bracket.System
}

func (m SchemeOn) writeReading(w io.Writer) {
	writeScheme(w, m.Scheme, splitting.Bind(m.System, m.Scheme).Stages)
	writeDefinitions(w, m.System, func(bracket.Term) string { return "" })
	writeAssumed(w, m.assumed())
}

func (m SchemeOn) assumed() assumedJSON {
	return assumedIn(m.System, splitting.Bind(m.System, m.Scheme).Stages...)
}

// RuleRead is an update rule.
type RuleRead struct{ Rule *rule.Rule }

func (m RuleRead) writeReading(w io.Writer) { writeRule(w, m.Rule) }
func (m RuleRead) assumed() assumedJSON     { return ruleAssumed(m.Rule) }

// Linearised is a method near a state of rest.
type Linearised struct {
	Linear *stability.Linear
	Method method
}

func (l Linearised) writeReading(w io.Writer) {
	l.Method.writeReading(w)
	switch low, high, isOpaque := l.Linear.Curvatures(); {
	case isOpaque && low < high:
		field(w, "Quadratic", fmt.Sprintf("c·x²/2, for every curvature c from %v to %v", low, high))
	case isOpaque && high != 0:
		field(w, "Quadratic", fmt.Sprintf("c·x²/2, with the curvature c = %v", high))
	case !l.Linear.IsExact():
		field(w, "Near rest", "the results hold for a small distance from the state of rest")
	}
}

// Stability is what a method does at large steps. Each part may be missing.
type Stability struct {
	Linearised
	Matrix       [][]algebra.Expr
	Oscillator   *stability.Oscillator
	Limit        *stability.Limit
	Best         *stability.Best
	Moments      []stability.Moment
	Step, Radius float64
	Covariance   [][]float64
}

func formulaOf(e algebra.Expr, notation render.Notation) string {
	return in(notation, bridge.Names(e).Printer()).String(bridge.Poly(e))
}

// tooLong stands in the text for a formula that nobody would read.
const tooLong = "(long: see --format json)"

func shortFormula(e algebra.Expr) string {
	const longest = 300
	if text := formulaOf(e, render.Plain); len(text) <= longest {
		return text
	}
	return tooLong
}

// stepLines returns one assignment for each coordinate, or nothing if an entry of the matrix is too long.
func (s *Stability) stepLines() (lines []string) {
	names := s.Linear.Coordinates()
	for i, row := range s.Matrix {
		var parts []string
		for j, entry := range row {
			if bridge.Poly(entry).IsZero() {
				continue
			}
			text := shortFormula(entry)
			if text == tooLong {
				return nil
			}
			parts = append(parts, "("+text+")*"+names[j])
		}
		lines = append(lines, names[i]+" ← "+cmp.Or(strings.Join(parts, " + "), "0"))
	}
	return lines
}

// Text writes the answers for people.
func (s *Stability) Text(_ context.Context, w io.Writer) {
	s.writeReading(w)
	names := s.Linear.Coordinates()
	if lines := s.stepLines(); lines != nil {
		printf(w, "\nOne step\n  %s\n", strings.Join(lines, "\n  "))
	}
	printf(w, "\n")
	if o := s.Oscillator; o != nil {
		field(w, "Decay rate", shortFormula(o.Decay))
		if len(names) == 2 {
			field(w, "Frequency", "ω, with cos(ωh) = "+shortFormula(o.Cosine))
		}
		if !bridge.Poly(o.Hamiltonian).IsZero() {
			field(w, "H̃", "to all orders, ω·(M₁₂p² − M₂₁x² + (M₁₁ − M₂₂)xp)/(2·√det M·sin ωh) + Γ·(2s − xp), for this matrix M and the decay rate Γ")
		}
	}
	if b := s.Best; b != nil {
		text := fmt.Sprintf("h = %.6g", b.Step)
		for _, name := range slices.Sorted(maps.Keys(b.Parameters)) {
			text += fmt.Sprintf(", %s = %.6g", name, b.Parameters[name])
		}
		field(w, "Best", text+": "+convergence(b.Radius))
		if !math.IsNaN(b.Polyak) {
			field(w, "", "Polyak's heavy ball has "+convergence(b.Polyak))
		}
	}
	if s.Limit != nil {
		writeLimit(w, *s.Limit)
	}
	if s.Step > 0 {
		field(w, "At the step", fmt.Sprintf("h = %v: %s", s.Step, convergence(s.Radius)))
	}
	s.writeCovariance(w)
}

func convergence(radius float64) string {
	if radius > 1-1e-12 {
		return fmt.Sprintf("the radius %.6g, so the distance from rest does not shrink", radius)
	}
	return fmt.Sprintf("the radius %.6g, or %.3g steps for each digit", radius, stability.PerDigit(radius))
}

func writeLimit(w io.Writer, limit stability.Limit) {
	const mostRanges = 6
	text := fmt.Sprintf("every step below %.8g is stable", limit.Threshold)
	switch {
	case limit.Threshold == 0:
		text = "0: small steps are not stable"
	case math.IsInf(limit.Threshold, 1):
		text = "none: every step is stable"
	case limit.Threshold == limit.Horizon:
		text += ", and the search ended there"
	}
	field(w, "Limit", text)
	if limit.Sampled {
		field(w, "", fmt.Sprintf("That is certain at %d curvatures across the range, and an estimate between them.", stability.SampledCurvatures))
	}
	for i, r := range limit.Further {
		if i == mostRanges {
			field(w, "", fmt.Sprintf("and %d more ranges", len(limit.Further)-i))
			break
		}
		field(w, "", fmt.Sprintf("also stable from %.8g to %.8g", r.Low, r.High))
	}
	if limit.Threshold < limit.Horizon && !math.IsInf(limit.Horizon, 1) {
		field(w, "", fmt.Sprintf("Steps above %.3g were not searched.", limit.Horizon))
	}
}

func (s *Stability) writeCovariance(w io.Writer) {
	if s.Moments != nil {
		printf(w, "\nStationary covariance, at stable steps\n")
	}
	for _, m := range s.Moments {
		verdict := "the continuous dynamics has " + shortFormula(m.Continuous)
		switch {
		case m.Diverges:
			verdict = "it has no limit for small steps"
		case m.Exact:
			verdict = "exactly that of the continuous dynamics"
		case m.BiasOrder > 0:
			verdict += fmt.Sprintf(", and the bias is of order %d", m.BiasOrder)
		}
		printf(w, "  ⟨%s %s⟩ = %s\n          %s\n", m.Row, m.Column, shortFormula(m.Value), verdict)
	}
	if s.Covariance != nil {
		printf(w, "\nStationary covariance at h = %v\n", s.Step)
		rows := [][]string{append([]string{""}, s.Linear.Coordinates()...)}
		for i, row := range s.Covariance {
			rows = append(rows, []string{rows[0][i+1]})
			for _, entry := range row {
				rows[i+1] = append(rows[i+1], fmt.Sprintf("%.8g", entry))
			}
		}
		table(w, "  ", rows)
	}
}

// byPair is a symmetric matrix by the names of its rows and columns.
type byPair[T any] map[string]map[string]T

func (m *byPair[T]) set(row, column string, entry T) {
	if *m == nil {
		*m = byPair[T]{}
	}
	for range 2 {
		if (*m)[row] == nil {
			(*m)[row] = map[string]T{}
		}
		(*m)[row][column], row, column = entry, column, row
	}
}

type limitJSON struct {
	Threshold number      `json:"threshold"`
	Intervals [][2]number `json:"intervals"`
	Horizon   number      `json:"horizon"`
	Sampled   bool        `json:"sampled"`
}

type bestJSON struct {
	Step       float64            `json:"step"`
	Parameters map[string]float64 `json:"parameters"`
	Radius     float64            `json:"radius"`
	PerDigit   number             `json:"iterations_per_digit"`
	Polyak     number             `json:"polyak_radius"`
}

// JSON writes the answers for programs.
func (s *Stability) JSON(_ context.Context, w io.Writer) {
	document := struct {
		Version     int        `json:"version"`
		Coordinates []string   `json:"coordinates"`
		Matrix      [][]string `json:"matrix,omitempty"`
		Decay       string     `json:"decay_rate,omitempty"`
		Frequency   string     `json:"frequency,omitempty"`
		Hamiltonian string     `json:"hamiltonian,omitempty"`
		*limitJSON
		Radius     *number                 `json:"radius,omitempty"`
		Best       *bestJSON               `json:"best,omitempty"`
		Covariance byPair[json.RawMessage] `json:"covariance,omitempty"`
		Continuous byPair[string]          `json:"continuous_covariance,omitempty"`
		BiasOrder  byPair[number]          `json:"bias_order,omitempty"`
		assumedJSON
	}{Version: Version, Coordinates: s.Linear.Coordinates(), assumedJSON: s.Method.assumed()}
	for i, row := range s.Matrix {
		document.Matrix = append(document.Matrix, nil)
		for _, entry := range row {
			document.Matrix[i] = append(document.Matrix[i], formulaOf(entry, render.Grammar))
		}
	}
	if o := s.Oscillator; o != nil {
		document.Decay, document.Frequency = formulaOf(o.Decay, render.Grammar), formulaOf(o.Frequency, render.Grammar)
		if !bridge.Poly(o.Hamiltonian).IsZero() {
			document.Hamiltonian = formulaOf(o.Hamiltonian, render.Grammar)
		}
	}
	if l := s.Limit; l != nil {
		document.limitJSON = &limitJSON{number(l.Threshold), [][2]number{}, number(l.Horizon), l.Sampled}
		for _, r := range l.Further {
			document.Intervals = append(document.Intervals, [2]number{number(r.Low), number(r.High)})
		}
	}
	if s.Step > 0 {
		document.Radius = new(number(s.Radius))
	}
	if b := s.Best; b != nil {
		document.Best = &bestJSON{b.Step, b.Parameters, b.Radius, number(stability.PerDigit(b.Radius)), number(b.Polyak)}
	}
	for _, m := range s.Moments {
		document.Covariance.set(m.Row, m.Column, json.RawMessage(strconv.Quote(formulaOf(m.Value, render.Grammar))))
		if !m.Diverges {
			document.Continuous.set(m.Row, m.Column, formulaOf(m.Continuous, render.Grammar))
		}
		if m.Exact {
			document.BiasOrder.set(m.Row, m.Column, number(math.Inf(1)))
		} else if m.BiasOrder > 0 {
			document.BiasOrder.set(m.Row, m.Column, number(m.BiasOrder))
		}
	}
	for i, row := range s.Covariance {
		for j, entry := range row {
			document.Covariance.set(document.Coordinates[i], document.Coordinates[j], fault.Must(number(entry).MarshalJSON()))
		}
	}
	writeJSON(w, document)
}

// LinearVerification is the outcome of running a method at its limit, and under noise.
type LinearVerification struct {
	Linearised
	Report *verify.Report
}

// Text writes the checks for people.
func (v LinearVerification) Text(_ context.Context, w io.Writer) {
	v.writeReading(w)
	writeChecks(w, v.Report.Checks)
}

// JSON writes the checks for programs.
func (v LinearVerification) JSON(_ context.Context, w io.Writer) {
	writeJSON(w, struct {
		Version int         `json:"version"`
		Checks  []checkJSON `json:"checks"`
		assumedJSON
	}{Version, checksJSON(v.Report.Checks), v.Method.assumed()})
}
