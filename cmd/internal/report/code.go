package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/export"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/codegen"
)

// Stepper is the result of run: an orbit, or code that computes one.
type Stepper struct {
	Orbit   func(w io.Writer)
	Source  func(w io.Writer, language export.Language) error
	Circuit func(w io.Writer) error
}

// Text is the orbit as CSV.
func (s Stepper) Text(_ context.Context, w io.Writer) { s.Orbit(w) }

// CSV writes the orbit.
func (s Stepper) CSV(_ context.Context, w io.Writer) { s.Orbit(w) }

// Languages lists those of a stepper.
func (Stepper) Languages() []codegen.Language {
	return []codegen.Language{codegen.Go, codegen.C, codegen.Python}
}

// Code writes a stepper.
func (s Stepper) Code(_ context.Context, w io.Writer, language codegen.Language) {
	if s.Source == nil {
		fault.Raisef("operators have no stepper; the format qasm writes their circuit")
	}
	fault.Check(s.Source(w, export.Language(language)))
}

// QASM writes a circuit.
func (s Stepper) QASM(_ context.Context, w io.Writer) {
	if s.Circuit == nil {
		fault.Raisef("the format qasm is for --operator")
	}
	fault.Check(s.Circuit(w))
}

// Languages lists those in which the weights can be written.
func (*Order) Languages() []codegen.Language {
	return []codegen.Language{codegen.Go, codegen.C, codegen.Python, codegen.Fortran, codegen.Julia}
}

// Code writes the weights as arrays.
func (o *Order) Code(_ context.Context, w io.Writer, language codegen.Language) {
	note := fmt.Sprintf("Weights from bchcalc, of order %d on general terms", o.Accuracy.Order)
	if o.OnTerms > o.Accuracy.Order {
		note += fmt.Sprintf(" and %d on the terms given", o.OnTerms)
	}
	notes := []string{note + "."}
	name := cmp.Or(o.Catalogue, o.Scheme.String())
	for _, entry := range scheme.Catalogue() {
		if strings.EqualFold(entry.Name, name) || slices.Contains(entry.Aliases, name) {
			notes = append(notes, entry.Name+": "+entry.Summary+".", "Source: "+entry.Source+".")
			if entry.NystromOrder > 0 {
				notes = append(notes, fmt.Sprintf("As a Nyström scheme it has order %d.", entry.NystromOrder))
			}
		}
	}
	fault.Check(export.Weights(w, export.Language(language), o.Stages, notes...))
}

// CSV writes the weights as columns.
func (o *Order) CSV(ctx context.Context, w io.Writer) { o.Code(ctx, w, codegen.Language(export.CSV)) }
