package report

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/sampled"
)

// Sampled is the potential that a method with noise samples.
type Sampled struct {
	// Name is the scheme as it was typed, in a table.
	Name   string
	Method method.Method
	// Form is set if the series is for the general form of a large system.
	Form   *general.Form
	Series *sampled.Series
}

func (s Sampled) printer() render.Printer {
	printer := bridge.Names(s.Series.Temperature).Printer()
	printer.Decimals, printer.Digits = s.Series.Tolerance > 0, shownDigits
	if s.Series.Dim == 0 {
		return in(render.Pretty, printer)
	}
	printer.Bars = true
	return printer
}

func (s Sampled) powers() []ring.Poly { return list.Map(s.Series.Potential, bridge.Poly) }

func (s Sampled) spell(e algebra.Expr) string { return shortSum(s.printer(), bridge.Poly(e)) }

// bias says at which power the positions first have one.
func (s Sampled) bias() string {
	if s.Series.HasKink {
		return "with a bias that the series cannot give: it holds only between the kinks of the potential"
	}
	first, hasBias := s.Series.FirstCorrection()
	unbiased := first - 1
	if hasBias && (!s.isRule() || s.Series.Friction.Name != "") { // with momenta, an odd power is seldom there
		unbiased--
	}
	isGeneral := hasBias && first == len(s.Series.Potential) && s.Series.Stop.Reason == sampled.NotLocal
	order := "of the order " + power(first)
	if isGeneral || s.Series.Named != nil || s.Form != nil {
		order += " for a general smooth potential" // it may vanish for this one
	}
	switch {
	case !hasBias && s.Series.Stop != nil:
		return fmt.Sprintf("with a bias of the order h^(%d/2)", 2*first-1)
	case unbiased > 0 && hasBias:
		return "without bias through " + power(unbiased) + ", and the first bias is " + order
	case unbiased > 0:
		return "without bias through " + power(unbiased)
	case hasBias:
		return "with a bias " + order
	}
	return "correctly as h goes to 0"
}

// verdict says in words how the distribution differs from the one that is meant.
func (s Sampled) verdict() string {
	series, when := s.Series, "even as h goes to 0"
	if !s.isRule() || series.Friction.Name != "" {
		when = "at high friction, however small the step"
	}
	switch {
	case !isNonzero(series.Potential[0]):
		return "no force reaches the positions, and they spread freely " + when
	case series.Factor == nil && s.isRule():
		return "the potential of h⁰ below is sampled " + s.bias()
	case series.Factor == nil:
		return "the positions are sampled from the wrong potential, whose terms have other weights, " + when
	}
	factor := bridge.Poly(*series.Factor)
	if number, _ := rounding.Value(factor); number < 0 {
		return "the steps climb the function, as is right only for a log density; for its negative, " +
			s.verdictOn(factor.Neg(), when)
	}
	return s.verdictOn(factor, when)
}

// verdictOn is that for a Ṽ that starts with a multiple of the potential.
func (s Sampled) verdictOn(factor ring.Poly, when string) string {
	const sampledAt = "the positions are sampled at the "
	tops, _ := matrix.Cleared(bridge.Poly(s.Series.Temperature), factor)
	has, meant := shortSum(s.printer(), tops[0].Div(tops[1])), s.spell(s.Series.Temperature)
	switch isRight := factor.Equal(ring.Int(1)); {
	case isRight && s.Series.IsOwnTemperature:
		return sampledAt + "temperature " + meant + ", " + s.bias()
	case isRight:
		return "the positions are sampled " + s.bias()
	case factor.IsNumber():
		return fmt.Sprintf(sampledAt+"wrong temperature, %s in place of %s, %s", has, meant, when)
	}
	return fmt.Sprintf(sampledAt+"temperature %s, %s; it should be %s", has, when, meant)
}

func isNonzero(e algebra.Expr) bool { return !bridge.Poly(e).IsZero() }

func (s Sampled) isRule() bool {
	_, isRule := s.Method.(method.Rule)
	return isRule
}

// StopInWords says why the series ends before the power that was asked for, or is "".
func (s Sampled) StopInWords() string {
	if s.Series.Stop == nil {
		return ""
	}
	next := power(len(s.Series.Potential))
	switch s.Series.Stop.Reason {
	case sampled.NotLocal:
		return "the term of " + next + " is no local formula in a general potential and its derivatives"
	case sampled.NotFound:
		return "no closed formula is found for the term of " + next
	case sampled.Current:
		return "the term of " + next + " drives a current round the periodic potential, and has no local formula"
	case sampled.HalfPower:
		return "a term in a half power of h comes before " + next
	}
	return "vector notation cannot write the term of " + next + "; --dim gives it in components"
}

// limit says under which conditions the series holds.
func (s Sampled) limit() string {
	var parts []string
	if !s.isRule() {
		parts = append(parts, "high friction: each stage of the friction draws new momenta")
	} else if s.Series.Friction.Name != "" {
		held := s.Series.Friction.Name
		switch s.Series.Friction.Power {
		case -1:
			held += "·h"
		case 1:
			held += "/h"
		}
		parts = append(parts, "high friction: "+held+" is held fixed as h goes to 0, whatever value is set")
	}
	if s.Series.Conditions != nil {
		parts = append(parts, "the other variables fade if "+strings.Join(s.Series.Conditions, " and "))
	}
	return strings.Join(parts, "; ")
}

// writeCure leaves each formula on one line, so that it can be copied.
func (s Sampled) writeCure(w io.Writer) {
	printer, label := in(render.Grammar, s.printer()), "Cure"
	if first, _ := s.Series.FirstCorrection(); s.Series.Metric != "" && first < len(s.Series.Potential) {
		field(w, label, "with a dimension and diagonal masses, --components gives the potential that cancels the bias")
	}
	for _, cure := range s.Series.Cure {
		formula := printer.String(bridge.Poly(cure.Formula))
		if len(formula) > 8*width {
			formula = shortSum(printer, bridge.Poly(cure.Formula)) + ", which JSON has in full"
		}
		lead := "to cancel the bias, replace "
		if label == "" {
			lead = "and "
		}
		if cure.Name == "" {
			field(w, label, "to cancel the bias, add to each step h times the gradient of")
		} else {
			field(w, label, lead+cure.Name+" by")
		}
		printf(w, "%*s%s\n", margin, "", formula)
		label = ""
	}
}

// meanings says what the names and the products of vector notation stand for.
func (s Sampled) meanings() (lines []string) {
	for _, n := range s.Series.Named {
		lines = append(lines, n.Name+"(x) = "+s.spell(n.Formula))
	}
	if m, isScheme := s.Method.(method.Scheme); isScheme {
		lines = append(lines, definitionsOfNames(s.Form, m.System)...)
	}
	if force := s.Series.Force; force != nil {
		lines = append(lines, force.Name+" is taken for "+s.spell(force.Formula))
	}
	if m := s.Series.Metric; m != "" {
		lines = append(lines, fmt.Sprintf("u·v stands for u·%s·v, and Δf for the trace of %[1]s·f''", m))
	}
	return lines
}

func (s Sampled) writeFindings(w io.Writer) {
	field(w, "Verdict", s.verdict())
	s.writeCure(w)
	if limit := s.limit(); limit != "" {
		field(w, "Limit", limit)
	}
	writeMethod(w, s.Method)
	if s.Method.Dim() == 0 && s.Series.Dim == 1 {
		field(w, "", "Ṽ is for one dimension, since no formula for all is found; --dim chooses another.")
	}
	s.writeMeanings(w)
}

func (s Sampled) writeMeanings(w io.Writer) {
	label := "Where"
	for _, line := range s.meanings() {
		field(w, label, line)
		label = ""
	}
}

func (s Sampled) heading() string {
	temperature := s.spell(s.Series.Temperature)
	if strings.ContainsAny(temperature, " /*+-") {
		temperature = "(" + temperature + ")"
	}
	return fmt.Sprintf("Ṽ, with which the positions are distributed as exp(−Ṽ/%s), through %s",
		temperature, power(len(s.Series.Potential)-1))
}

// Text writes what the series means, and then the series.
func (s Sampled) Text(ctx context.Context, w io.Writer) {
	s.writeFindings(w)
	printf(w, "\n%s\n", s.heading())
	for k, terms := range prepare(ctx, s.printer(), s.powers())[0] {
		if terms.Len() > 0 || k == 0 {
			writePower(ctx, w, k, terms)
		}
	}
	if s.Series.Stop == nil {
		return
	}
	printf(w, "\n")
	field(w, "Stops", s.StopInWords())
	if slope := s.Series.Stop.Slope; slope != nil {
		printf(w, "\nThe derivative of that term\n")
		writePower(ctx, w, len(s.Series.Potential), s.printer().Terms(bridge.Poly(*slope)))
	}
}
