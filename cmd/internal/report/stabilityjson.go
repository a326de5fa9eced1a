package report

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/stability"
)

// byPair is a symmetric matrix by the names of its rows and columns.
type byPair[T any] map[string]map[string]T

// set enters a value on both sides of the diagonal.
func (m *byPair[T]) set(row, column string, entry T) {
	if *m == nil {
		*m = byPair[T]{}
	}
	for _, name := range []string{row, column} {
		if (*m)[name] == nil {
			(*m)[name] = map[string]T{}
		}
	}
	(*m)[row][column] = entry
	(*m)[column][row] = entry
}

type limitJSON struct {
	Threshold number      `json:"threshold"`
	Intervals [][2]number `json:"intervals"`
	Horizon   number      `json:"horizon"`
	Sampled   bool        `json:"sampled"`
	Growth    int         `json:"growth_power,omitempty"`
	// Exponential is null, not missing, where it is infinite.
	Exponential number `json:"exponential_threshold,omitempty"`
}

func limitOf(l *stability.Limit) *limitJSON {
	if l == nil {
		return nil
	}
	intervals := [][2]number{}
	for _, r := range l.Further {
		intervals = append(intervals, [2]number{number(r.Low), number(r.High)})
	}
	return &limitJSON{number(l.Threshold), intervals, number(l.Horizon), l.Sampled, l.Growth, number(l.Exponential)}
}

type atStepJSON struct {
	Decay     number `json:"decay_rate"`
	Frequency number `json:"frequency,omitempty"`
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
		Function   string      `json:"stability_function,omitempty"`
		Imaginary  *limitJSON  `json:"imaginary_axis,omitempty"`
		Forces     []string    `json:"forces,omitempty"`
		NearRest   bool        `json:"near_rest"`
		MeanSquare bool        `json:"mean_square,omitempty"`
		AtStep     *atStepJSON `json:"at_step,omitempty"`
		Radius     *number     `json:"radius,omitempty"`
		Best       *bestJSON   `json:"best,omitempty"`
		covarianceJSON
		assumedJSON
	}{Version: Version, Coordinates: s.Linear.Coordinates(), assumedJSON: assumedBy(s.Method)}
	document.Forces, document.NearRest = s.Linear.Forces(), !s.Linear.IsExact()
	document.MeanSquare, document.limitJSON = s.Linear.IsMeanSquare(), limitOf(s.Limit)
	for i, row := range s.Matrix {
		document.Matrix = append(document.Matrix, nil)
		for _, entry := range row {
			document.Matrix[i] = append(document.Matrix[i], formulaOf(entry, render.Grammar))
		}
	}
	if o := s.Oscillator; o != nil {
		document.Decay = formulaOf(o.Decay, render.Grammar)
		if hasFrequency(*o) || len(document.Coordinates) == 1 {
			document.Frequency = formulaOf(o.Frequency, render.Grammar)
		}
		if !bridge.Poly(o.Hamiltonian).IsZero() {
			document.Hamiltonian = formulaOf(o.Hamiltonian, render.Grammar)
		}
	}
	if f := s.Function; f != nil {
		document.Function = fraction(formulaOf(f.Numerator, render.Grammar), formulaOf(f.Denominator, render.Grammar))
		document.Imaginary = limitOf(f.Imaginary)
	}
	if at := s.AtStep; at != nil {
		document.Radius, document.AtStep = new(number(at.Radius)), &atStepJSON{number(at.Decay), number(at.Frequency)}
	}
	if b := s.Best; b != nil {
		perDigit := stability.PerDigit(b.Radius)
		document.Best = &bestJSON{b.Step, b.Parameters, b.Radius, number(perDigit), number(b.Polyak)}
	}
	document.covarianceJSON = s.covarianceJSON()
	writeJSON(w, document)
}

type covarianceJSON struct {
	// Covariance holds formulas or, at a given step, numbers.
	Covariance byPair[json.RawMessage] `json:"covariance,omitempty"`
	Continuous byPair[string]          `json:"continuous_covariance,omitempty"`
	BiasOrder  byPair[number]          `json:"bias_order,omitempty"`
}

func (s *Stability) covarianceJSON() (c covarianceJSON) {
	for _, m := range s.Moments {
		c.Covariance.set(m.Row, m.Column, json.RawMessage(strconv.Quote(formulaOf(m.Value, render.Grammar))))
		if !m.Diverges {
			c.Continuous.set(m.Row, m.Column, formulaOf(m.Continuous, render.Grammar))
		}
		if m.Exact {
			c.BiasOrder.set(m.Row, m.Column, number(math.Inf(1)))
		} else if m.BiasOrder > 0 {
			c.BiasOrder.set(m.Row, m.Column, number(m.BiasOrder))
		}
	}
	names := s.Linear.Coordinates()
	for i, row := range s.covariance() {
		for j, entry := range row {
			c.Covariance.set(names[i], names[j], fault.Must(number(entry).MarshalJSON()))
		}
	}
	return c
}
