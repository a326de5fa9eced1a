package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/stability"
)

// Linearised is a method near a state of rest.
type Linearised struct {
	Linear *stability.Linear
	Method method.Method
}

// writeReading says how the method was read, and what was assumed to make it linear.
func (l Linearised) writeReading(w io.Writer) {
	writeMethod(w, l.Method)
	low, high, isOpaque := l.Linear.Curvatures()
	var curvatures string
	if low < high {
		curvatures = fmt.Sprintf(", for every curvature c from %v to %v", low, high)
	} else if high != 0 {
		curvatures = fmt.Sprintf(", with the curvature c = %v", high)
	}
	if forces := l.Linear.Forces(); forces != nil {
		curvatures = cmp.Or(curvatures, ", for the curvature c")
		field(w, "Force", strings.Join(forces, "; ")+" (the sign that restores)"+curvatures)
	} else if isOpaque && curvatures != "" {
		field(w, "Quadratic", "c·x²/2"+curvatures)
	}
	if !l.Linear.IsExact() {
		field(w, "Near rest", "the results hold for a small distance from the state of rest")
	}
	if l.Linear.IsMeanSquare() {
		field(w, "Noise", "it multiplies the state, so stable means in the mean square")
	}
}

// Stability is what a method does at large steps.
type Stability struct {
	Linearised
	*stability.Analysis
}

func formulaOf(e algebra.Expr, notation render.Notation) string {
	return in(notation, bridge.Names(e).Printer()).String(bridge.Poly(e))
}

// tooLong stands in the text for a formula that nobody would read.
const tooLong = "(long: see --format json)"

// shortFormula writes the shorter of two forms of an expression, or tooLong.
func shortFormula(e algebra.Expr) string {
	// A common denominator shortens a formula, but is not worth its cost for one that is far too long.
	const longest, hopeless = 300, 3000
	text := formulaOf(e, render.Plain)
	if len(text) > hopeless {
		return tooLong
	}
	if over := overOneDenominator(e); len(over) < len(text) {
		text = over
	}
	if len(text) > longest {
		return tooLong
	}
	return text
}

// overOneDenominator writes the entries of an implicit method, whose terms all divide by its determinant.
func overOneDenominator(e algebra.Expr) string {
	tops, bottom := matrix.Cleared(bridge.Poly(e))
	if tops[0].Len() < 2 {
		return formulaOf(e, render.Plain)
	}
	printer := in(render.Plain, bridge.Names(e).Printer())
	return fraction(printer.String(tops[0]), printer.String(bottom))
}

// stepLines returns one assignment for each coordinate, or nothing if an entry of the matrix is too long.
func (s *Stability) stepLines() (lines []string) {
	names := s.Linear.Coordinates()
	for i, row := range s.Matrix {
		sum := ""
		for j, entry := range row {
			text := shortFormula(entry)
			if text == tooLong {
				return nil
			}
			sum += summand(text, bridge.Poly(entry).Len(), names[j])
		}
		if rest, isNegative := strings.CutPrefix(sum, " - "); isNegative {
			sum = "-" + rest
		}
		lines = append(lines, names[i]+" ← "+cmp.Or(strings.TrimPrefix(sum, " + "), "0"))
	}
	return lines
}

// summand writes a coefficient of some terms times a name, with the sign that joins it to a sum.
func summand(coefficient string, terms int, name string) string {
	sign := " + "
	if rest, isNegative := strings.CutPrefix(coefficient, "-"); isNegative && terms == 1 {
		sign, coefficient = " - ", rest
	}
	switch {
	case terms == 0:
		return ""
	case coefficient == "1":
		return sign + name
	case terms > 1 || strings.Contains(coefficient, "/"):
		return sign + "(" + coefficient + ")*" + name
	}
	return sign + coefficient + "*" + name
}

// Text writes the answers, then how the method was read, and last the matrix from which they come.
func (s *Stability) Text(_ context.Context, w io.Writer) {
	s.writeCovariance(w)
	if s.Best != nil {
		s.writeBest(w)
	}
	if s.Limit != nil {
		writeLimit(w, *s.Limit)
	}
	if s.Function != nil {
		s.writeFunction(w)
	}
	if s.AtStep != nil {
		s.writeAtStep(w)
	} else if s.Oscillator != nil {
		writeOscillator(w, *s.Oscillator)
	}
	s.writeReading(w)
	s.writeMatrix(w)
}

func (s *Stability) writeBest(w io.Writer) {
	best := s.Best
	text := fmt.Sprintf("h = %.6g", best.Step)
	for _, name := range slices.Sorted(maps.Keys(best.Parameters)) {
		text += fmt.Sprintf(", %s = %.6g", name, best.Parameters[name])
	}
	field(w, "Best", text+": "+convergence(best.Radius))
	if !math.IsNaN(best.Polyak) {
		field(w, "", "Polyak's heavy ball has "+convergence(best.Polyak))
	}
}

// writeFunction writes a tableau's limit on the imaginary axis, and its stability function.
func (s *Stability) writeFunction(w io.Writer) {
	f := s.Function
	if f.Imaginary != nil {
		writeImaginaryLimit(w, *f.Imaginary)
	}
	field(w, "Function", "R(z) = "+fraction(shortFormula(f.Numerator), shortFormula(f.Denominator)))
	field(w, "", "On x′ = λx a step multiplies x by R(λh).")
}

func (s *Stability) writeMatrix(w io.Writer) {
	lines := s.stepLines()
	if lines == nil {
		return
	}
	heading := "One step"
	if s.Linear.IsMeanSquare() {
		heading = "One step, on average"
	}
	printf(w, "\n%s\n  %s\n", heading, strings.Join(lines, "\n  "))
}

func fraction(top, bottom string) string {
	if bottom == "1" {
		return top
	}
	if top != "1" {
		top = "(" + top + ")"
	}
	return top + "/(" + bottom + ")"
}

func hasFrequency(o stability.Oscillator) bool { return !bridge.Poly(o.Frequency).IsZero() }

func writeOscillator(w io.Writer, o stability.Oscillator) {
	field(w, "Decay rate", shortFormula(o.Decay))
	if hasFrequency(o) {
		field(w, "Frequency", "ω, with cos(ωh) = "+shortFormula(o.Cosine))
		field(w, "", "Both hold while that lies between −1 and 1. Beyond, the eigenvalues are real.")
	}
	if !bridge.Poly(o.Hamiltonian).IsZero() {
		field(w, "H̃", "to all orders, ω·(M₁₂p² − M₂₁x² + (M₁₁ − M₂₂)xp)/(2·√det M·sin ωh) + Γ·(2s − xp), "+
			"for this matrix M and the decay rate Γ")
	}
}

func (s *Stability) writeAtStep(w io.Writer) {
	at := s.AtStep
	field(w, "Step", fmt.Sprintf("h = %v: %s", at.Step, convergence(at.Radius)))
	if at.Radius == 0 || math.IsInf(at.Radius, 1) {
		return
	}
	field(w, "Decay rate", fmt.Sprintf("%.6g", at.Decay))
	if at.Frequency > 0 {
		field(w, "Frequency", fmt.Sprintf("%.6g", at.Frequency))
	} else if len(s.Linear.Coordinates()) > 1 && !s.Linear.IsMeanSquare() {
		field(w, "Frequency", "none, since the largest eigenvalue is real")
	}
}

// convergence says how fast steps with a spectral radius approach the state of rest.
func convergence(radius float64) string {
	const nearlyOne = 1 - 1e-12 // the radius 1 of an undamped method may be computed a little too small
	if radius == 0 {
		return "the radius 0, so the steps reach the state of rest exactly"
	}
	if radius > nearlyOne {
		return fmt.Sprintf("the radius %.6g, so the distance from rest does not shrink", radius)
	}
	return fmt.Sprintf("the radius %.6g, or %.3g steps for each digit", radius, stability.PerDigit(radius))
}

func writeLimit(w io.Writer, limit stability.Limit) {
	const mostRanges = 6
	text := fmt.Sprintf("every step below %.8g is stable", limit.Threshold)
	switch {
	case limit.Growth == 1:
		text = "0: some starts grow linearly with the number of steps"
	case limit.Growth > 1:
		text = fmt.Sprintf("0: some starts grow as the number of steps to the power %d", limit.Growth)
	case limit.Threshold == 0:
		text = "0: small steps are not stable"
	case math.IsInf(limit.Threshold, 1):
		text = "none: every step is stable"
	case limit.Threshold == limit.Horizon:
		text += ", and the search ended there"
	}
	field(w, "Limit", text)
	if math.IsInf(limit.Exponential, 1) {
		field(w, "", "None grows exponentially, at any step.")
	} else if limit.Growth > 0 {
		field(w, "", fmt.Sprintf("None grows exponentially below the step %.8g.", limit.Exponential))
	}
	if limit.Sampled {
		const sampled = "That is certain at %d curvatures across the range, and an estimate between them."
		field(w, "", fmt.Sprintf(sampled, stability.SampledCurvatures))
	}
	for i, r := range limit.Further {
		if i == mostRanges {
			field(w, "", fmt.Sprintf("and %d more ranges", len(limit.Further)-i))
			break
		}
		field(w, "", "also stable "+span(r))
	}
	if limit.Threshold < limit.Horizon && !math.IsInf(limit.Horizon, 1) {
		field(w, "", fmt.Sprintf("Steps above %.3g were not searched.", limit.Horizon))
	}
}

func span(r stability.Range) string {
	if math.IsInf(r.High, 1) {
		return fmt.Sprintf("above %.8g", r.Low)
	}
	return fmt.Sprintf("from %.8g to %.8g", r.Low, r.High)
}

func writeImaginaryLimit(w io.Writer, limit stability.Limit) {
	text := fmt.Sprintf("is stable for ωh below %.8g", limit.Threshold)
	if limit.Threshold == 0 {
		text = "grows at small steps"
	} else if math.IsInf(limit.Threshold, 1) {
		text = "is stable at every step"
	}
	field(w, "Imaginary", "an undamped oscillation of the frequency ω "+text)
	for _, r := range limit.Further {
		field(w, "", "stable for ωh "+span(r))
	}
}

// writeCovariance writes the stationary covariance as formulas and at the given step, each as a paragraph.
func (s *Stability) writeCovariance(w io.Writer) {
	heading, dynamics := "Stationary covariance", "the continuous dynamics"
	if !s.Linear.IsExact() {
		heading += " of the quadratic approximation"
		dynamics = "the quadratic's continuous dynamics"
	}
	if s.Moments != nil {
		printf(w, "%s, at stable steps\n", heading)
		for _, m := range s.Moments {
			printf(w, "  ⟨%s %s⟩ = %s\n", m.Row, m.Column, shortFormula(m.Value))
			printf(w, "          %s\n", biasInWords(m, dynamics))
		}
		printf(w, "\n")
	}
	if s.covariance() != nil {
		printf(w, "%s at h = %v\n", heading, s.AtStep.Step)
		table(w, "  ", matrixRows(s.Linear.Coordinates(), s.covariance()))
		printf(w, "\n")
	}
	if s.Linear.HasNoise() && !s.Linear.IsExact() {
		printf(w, "This method is not linear, so its own covariance differs from this unless the noise is weak.\n")
		printf(w, "The command modified, with the same --temperature or --noise, gives what it really samples.\n\n")
	}
}

// biasInWords compares a moment of the steps with that of the dynamics which they follow.
func biasInWords(m stability.Moment, dynamics string) string {
	switch {
	case m.Diverges:
		return "it has no limit for small steps"
	case m.Exact:
		return "exactly that of " + dynamics
	case m.BiasOrder > 0:
		return fmt.Sprintf("%s has %s, and the bias is of order %d", dynamics, shortFormula(m.Continuous), m.BiasOrder)
	}
	return dynamics + " has " + shortFormula(m.Continuous)
}

// matrixRows puts the names above and before the entries of a square matrix.
func matrixRows(names []string, entries [][]float64) [][]string {
	rows := [][]string{append([]string{""}, names...)}
	for i, name := range names {
		row := []string{name}
		for _, entry := range entries[i] {
			row = append(row, fmt.Sprintf("%.8g", entry))
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *Stability) covariance() [][]float64 {
	if s.AtStep == nil {
		return nil
	}
	return s.AtStep.Covariance
}
