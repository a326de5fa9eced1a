package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/improve"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/modified"
)

// Improvement is an improved scheme, beside the given one.
type Improvement struct {
	Given  method.Scheme
	Result *improve.Result
	// Rate says whether the rate is exact. If it is not, that of the given scheme is right below the power
	// GivenRateOrder, and may be known to differ there.
	Rate             modified.Exactness
	GivenRateOrder   int
	GivenRateDiffers bool
}

// Obstacle says what a processor cannot remove.
func Obstacle(r *improve.Result) string {
	o := r.Obstacle
	if o.Brackets == nil {
		return "on general terms no processor removes its error in " + power(o.Power)
	}
	text := bracketSum(o.Brackets, -1, false)
	if value := bridge.Poly(o.Value); value.Len() <= 3 && len(columnsOf(r.System, []ring.Poly{value})) == 1 {
		text += " = " + spell(r.System, decimal(layoutOf(r.System).printer(r.System), isRounded(o.Brackets)), o.Value)
	}
	return fmt.Sprintf("no processor removes the term %s in %s of H̃", text, power(o.Power))
}

func decimal(printer render.Printer, isRounded bool) render.Printer {
	printer.Decimals, printer.Digits = printer.Decimals || isRounded, shownDigits
	return printer
}

// isRounded tells decimals from exact coefficients by their length.
func isRounded(terms []bch.ProcessorTerm) bool {
	const longestExact = 40 // bits
	return slices.ContainsFunc(terms, func(t bch.ProcessorTerm) bool {
		return bridge.Poly(t.Coefficient).Denominator().BitLen() > longestExact
	})
}

// bracketSum writes the first of some brackets. One of n terms gets the factor h^(n+shift), if there are powers.
func bracketSum(terms []bch.ProcessorTerm, shift int, hasPowers bool) string {
	const most = 8
	brackets := newLabels(decimal(render.Printer{Notation: render.Pretty}, isRounded(terms)))
	var parts []ring.Poly
	for _, t := range terms[:min(len(terms), most)] {
		part := bridge.Poly(t.Coefficient).Mul(brackets.add(improve.Braces(t.Bracket)))
		if hasPowers {
			part = part.Mul(contact.Step.Poly().Pow(commutator.Of(t.Bracket).Length() + shift))
		}
		parts = append(parts, part)
	}
	if len(terms) > most {
		return fmt.Sprintf("%s + … (%d brackets)", inTurn(brackets.Printer, parts), len(terms))
	}
	return inTurn(brackets.Printer, parts)
}

// inTurn writes a sum with its parts in this order.
func inTurn(printer render.Printer, parts []ring.Poly) (text string) {
	for _, part := range parts {
		sum := printer.String(part)
		switch rest := strings.TrimLeft(sum, "-−"); {
		case part.IsZero():
		case text == "":
			text = sum
		case rest == sum:
			text += " + " + sum
		default:
			text += " " + strings.TrimSuffix(sum, rest) + " " + rest
		}
	}
	return text
}

// Text writes the order and the cost, then the method, and then how the input was read.
func (m Improvement) Text(_ context.Context, w io.Writer) {
	r := m.Result
	field(w, "Order", m.orderInWords())
	if r.Obstacle != nil {
		field(w, "Obstacle", Obstacle(r)+"; --order corrects the terms too")
	}
	field(w, "Cost", m.costInWords())
	if splitting.Whole(r.System).DependsOn(contact.S) {
		field(w, "Rate", m.rateInWords())
	}
	printf(w, "\n")
	field(w, "Step", stageLine(r.Stages))
	m.writeTerms(w)
	m.writeCorrections(w)
	if r.Generator != nil {
		field(w, "Processor", "the flow of χ = "+bracketSum(r.Generator, 0, true)+", on the given terms, as")
		field(w, "", stageLine(r.Processor))
	} else if r.Processor != nil {
		field(w, "Processor", stageLine(r.Processor))
	}
	printf(w, "\n")
	field(w, "Given", schemeLine(m.Given.Scheme, splitting.Bind(m.Given.System, m.Given.Scheme).Stages))
	writeDefinitions(w, r.System, noRemark)
	label := "Where"
	for _, line := range definitionsOfNames(m.general(), m.Given.System) {
		field(w, label, line)
		label = ""
	}
	writeAssumed(w, assumedBy(m.Given))
}

// general borrows the legend of a derivation in the general form.
func (m Improvement) general() *general.Form {
	if m.Result.System.Space().Dim == m.Given.System.Space().Dim {
		return nil
	}
	return general.ToShow(m.Given.System)
}

func stageLine(stages []scheme.Stage) string {
	if text := weights.List(stages); len(text) <= 3*width {
		return text
	}
	return fmt.Sprintf("%d flows, which --format json lists", len(stages))
}

func (m Improvement) orderInWords() string {
	r, digits := m.Result, ""
	if weights.Uncertainty(slices.Concat(r.Stages, r.Processor)) > 0 {
		digits = "; it holds to the digits of the weights"
	}
	switch {
	case r.Processor == nil && r.Work == r.GivenWork && r.Corrections == nil && r.Obstacle == nil:
		return fmt.Sprintf("at least %d, which the scheme has already on these terms%s", r.Order, digits)
	case r.Obstacle != nil:
		return fmt.Sprintf("%d; the processor removes all that it can of the powers that were asked for", r.Order)
	}
	return fmt.Sprintf("%d, where the given scheme has %d on general terms%s", r.Order, r.GivenOrder, digits)
}

func (m Improvement) costInWords() string {
	r, unit := m.Result, "evaluations of the force"
	if r.Force == "" {
		unit = "Strang steps' worth of flows"
	}
	text := fmt.Sprintf("a step takes %d in place of %d %s", r.Work, r.GivenWork, unit)
	if r.Work == r.GivenWork {
		text = fmt.Sprintf("a step takes as many %s as before, %d", unit, r.Work)
	}
	holdsForce := func(c improve.Correction) bool { return slices.Contains(commutator.Of(c.Bracket).Terms(), r.Force) }
	if r.Work > r.GivenWork && slices.ContainsFunc(r.Corrections, holdsForce) {
		text += ", where a force gradient counts as two"
	}
	text += fmt.Sprintf(". It has %d flows.", len(r.Stages))
	if r.Processor != nil {
		text += fmt.Sprintf(" The processor takes %d, in %d flows, at the start and at each output.",
			r.ProcessorWork, len(r.Processor))
	}
	return text
}

func (m Improvement) rateInWords() string {
	if m.Rate.Verdict == modified.AllOrders {
		return "∂sH̃ = ∂sH to all orders, proved: " + m.Rate.Proof + "."
	}
	text := fmt.Sprintf("∂sH̃ = ∂sH + O(%s)", power(m.Result.Order))
	switch isChanged := m.Result.Processor != nil || m.Result.Corrections != nil; {
	case m.GivenRateDiffers && m.GivenRateOrder < m.Result.Order:
		text += "; for the given scheme they differ at " + power(m.GivenRateOrder)
	case m.GivenRateOrder > m.Result.Order && isChanged:
		text += fmt.Sprintf("; the given scheme has O(%s), which the result need not keep", power(m.GivenRateOrder))
	}
	return text + "."
}

// writeTerms writes those that are new or corrected, each by powers of h.
func (m Improvement) writeTerms(w io.Writer) {
	r, label := m.Result, "With"
	printer := decimal(layoutOf(r.System).printer(r.System), weights.Uncertainty(r.Stages) > 0)
	for _, t := range r.Terms {
		value := bridge.Poly(t.Expr)
		if !value.DependsOn(contact.Step) && slices.Contains(r.System.Names(), t.Name) {
			continue
		}
		if columnsOf(r.System, []ring.Poly{value})[0].coordinate != "" {
			field(w, label, t.Name+": "+spell(r.System, printer, t.Expr))
		} else {
			powers := make([]ring.Poly, limit.ImprovedOrder)
			contact.ByStep(powers, 0, columnsOf(r.System, []ring.Poly{value})[0].powers[0])
			for k := range powers {
				powers[k] = powers[k].Mul(contact.Step.Poly().Pow(k))
			}
			field(w, label, t.Name+" = "+inTurn(printer, powers))
		}
		label = ""
	}
}

func (m Improvement) writeCorrections(w io.Writer) {
	var closed, made []bch.ProcessorTerm
	for _, c := range m.Result.Corrections {
		if term := (bch.ProcessorTerm{Bracket: c.Bracket, Coefficient: c.Coefficient}); c.Term != "" {
			closed = append(closed, term)
		} else {
			made = append(made, term)
		}
	}
	label := "Adds"
	if closed != nil {
		field(w, label, bracketSum(closed, -1, true)+" inside these terms, whose flows stay closed")
		label = ""
	}
	given := splitting.Bind(m.Given.System, m.Given.Scheme).Stages
	if m.Result.Corrections == nil && len(m.Result.Stages) > len(given) {
		field(w, label, fmt.Sprintf("corrections that hold for sweeps through any terms, so that their flows have no "+
			"closed form. The step makes them from further sweeps, and so has %d flows in place of %d.",
			len(m.Result.Stages), len(given)))
	}
	if made == nil {
		return
	}
	const text = "%s, whose flow has no closed form. " +
		"The step makes it from flows of the terms, and so has %d in place of %d."
	field(w, label, fmt.Sprintf(text, bracketSum(made, -1, true), len(m.Result.Stages), len(given)))
}
