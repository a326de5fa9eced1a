package report

import (
	"context"
	"io"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/rule"
)

type splittingJSON struct {
	Scheme string      `json:"scheme"`
	Stages []stageJSON `json:"stages"`
	Terms  []termJSON  `json:"terms"`
}

type preservedJSON struct {
	Preserves []rule.Property `json:"preserves"`
	Undecided []rule.Property `json:"preserves_undecided,omitempty"`
}

func preserved(p rule.Preserved) preservedJSON {
	return preservedJSON{append([]rule.Property{}, p.Proved...), p.Undecided}
}

type missJSON struct {
	Coordinate string `json:"coordinate"`
	Has        string `json:"has"`
	Wanted     string `json:"wanted"`
}

func missesJSON(s *rule.Series) []missJSON {
	return list.Map(s.Misses, func(m rule.Miss) missJSON {
		return missJSON{m.Coordinate, m.Has.String(), m.Wanted.String()}
	})
}

type breachJSON struct {
	Power int    `json:"power"`
	Term  string `json:"term"`
}

// JSON writes the derivation for programs.
func (r Rule) JSON(ctx context.Context, w io.Writer) {
	s := r.Series
	head := struct {
		Version     int            `json:"version"`
		Kind        string         `json:"kind"`
		Statements  []string       `json:"statements"`
		Coordinates []string       `json:"coordinates"`
		Slaved      []string       `json:"slaved"`
		Conditions  []string       `json:"conditions"`
		Dim         *int           `json:"dim"`
		Order       int            `json:"order"`
		Structure   rule.Structure `json:"structure,omitempty"`
		Proved      *bool          `json:"proved,omitempty"`
		Breach      *breachJSON    `json:"breach,omitempty"`
		Splitting   *splittingJSON `json:"splitting,omitempty"`
		Misses      []missJSON     `json:"misses,omitempty"`
		preservedJSON
		assumedJSON
	}{
		Version:       Version,
		Kind:          "rule",
		Statements:    r.Rule.Statements(),
		Coordinates:   s.Coordinates,
		Slaved:        orEmpty(s.Slaved),
		Conditions:    orEmpty(s.Conditions),
		Dim:           dimJSON(bracket.Space{Dim: r.Rule.Dim()}),
		Order:         len(s.Field) - 1,
		Structure:     s.Structure,
		Misses:        missesJSON(s),
		preservedJSON: preserved(r.Preserved),
		assumedJSON:   ruleAssumed(r.Rule),
	}
	if s.Structure != "" {
		head.Proved = &s.Proved
	}
	if s.Structure == rule.None {
		head.Breach = &breachJSON{s.Breach, s.BreachTerm}
	}
	if sp := s.Splitting; sp != nil {
		stages := splitting.Bind(sp.System, sp.Scheme).Stages
		head.Splitting = &splittingJSON{sp.Scheme.String(), stagesJSON(stages), termsJSON(sp.System)}
	}
	openJSON(w, head)
	r.closeJSON(ctx, w)
}

// closeJSON writes the series, and ends the document.
func (r Rule) closeJSON(ctx context.Context, w io.Writer) {
	s := r.Series
	printer := render.Printer{Notation: render.Grammar}
	for _, e := range slices.Concat(s.Field...) {
		if names := bridge.Names(e); names != nil {
			printer.Rename = names.ToOuter
		}
	}
	writePowersJSON(w, "field", len(s.Field), func(k int) {
		writeComponentsJSON(ctx, w, printer, s.Coordinates, list.Map(s.Field[k], bridge.Poly))
	})
	writeScalars := func(key string, series []algebra.Expr) {
		if series != nil {
			writePowersJSON(w, key, len(series), func(k int) {
				writeTermsJSON(ctx, w, "terms", printer.Terms(bridge.Poly(series[k])))
			})
		}
	}
	writeScalars("hamiltonian", s.Hamiltonian)
	writeScalars("rate", s.Rate)
	writeScalars("loss", s.Loss)
	printf(w, "\n}\n")
}
