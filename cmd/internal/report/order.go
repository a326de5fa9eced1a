package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Order is the audit of a scheme.
type Order struct {
	Scheme   scheme.Scheme
	Stages   []scheme.Stage
	Accuracy bch.Accuracy
	// Conditions are those still unmet, by degree from 1.
	Conditions [][]bch.Condition
	// Generalised is the generalised order when the term Small is small.
	Generalised []int
	Small       string
	// System is set if terms were given. OnTerms is then the order on them, or a lower bound if TermsAtLeast.
	System       *bracket.System
	OnTerms      int
	TermsAtLeast bool
	Expected     int
	Symmetric    bool
	// Graded holds the stages that were audited, where h in the terms has become commutators.
	Graded []scheme.Stage
	// TermsDoubtful says that the digits cannot tell whether the order on the terms is higher.
	TermsDoubtful bool
	Catalogue     string // the name of these weights there
	Slip          *bch.Slip
	Processor     *bch.Processor
	// Efficiency is that on the terms, if they are given, and 0 if there is none.
	Efficiency float64
	Norm       design.Norm
}

// Missed reports whether the order is below the expected one.
func (o *Order) Missed() bool {
	if o.System != nil {
		return o.OnTerms < o.Expected && !o.TermsAtLeast
	}
	isExactFlow := o.Accuracy.AtLeast && len(o.Stages) <= 1
	return o.Accuracy.Order < o.Expected && !isExactFlow
}

// effectiveError is stages · norm^(1/order), which compares schemes of one order at equal cost.
func (o *Order) effectiveError() float64 {
	if o.Accuracy.Order == 0 || o.Accuracy.AtLeast || o.Accuracy.TooFewDigits {
		return math.NaN()
	}
	return float64(design.StageCount(o.Stages)) * math.Pow(o.Accuracy.Norm, 1/float64(o.Accuracy.Order))
}

// hasParameters reports whether the leading error holds open weights, so that it has no norm.
func (o *Order) hasParameters() bool { return math.IsNaN(o.Accuracy.Norm) }

// backward lists the terms with a negative stage.
func (o *Order) backward() (terms []string) {
	for _, s := range o.Stages {
		value, _ := zero.Complex(bridge.Poly(s.Weight))
		if real(value) < 0 && !commutator.Is(s.Term) && !slices.Contains(terms, s.Term) {
			terms = append(terms, s.Term)
		}
	}
	slices.Sort(terms)
	return terms
}

// short writes a number exactly if it is exact and short, and else to six digits.
func (o *Order) short(e ring.Poly) string {
	const longestExact = 24
	exact := render.String(e)
	value, numeric := zero.Complex(e)
	switch {
	case !numeric || len(exact) <= longestExact && weights.Uncertainty(o.Stages) == 0:
		return exact
	case imag(value) == 0:
		return fmt.Sprintf("%.6g", real(value))
	}
	return strings.Trim(fmt.Sprintf("%.6g", value), "()")
}

// mostConditions is the number of failing conditions that a text report lists.
const mostConditions = 12

// writeConditions lists every equation, since all must be solved, but only the largest of many residuals.
func (o *Order) writeConditions(w io.Writer, conditions []bch.Condition, areEquations bool) {
	shown := conditions
	if !areEquations && len(conditions) > mostConditions {
		shown = largestFirst(conditions)[:mostConditions]
	}
	var rows [][]string
	for _, c := range shown {
		residual := o.short(bridge.Poly(c.Residual))
		if areEquations {
			residual += " = 0"
		}
		rows = append(rows, []string{c.Bracket, residual})
	}
	table(w, "  ", rows)
	if len(shown) < len(conditions) {
		printf(w, "  … and %d smaller ones; --format json lists all\n", len(conditions)-len(shown))
	}
}

func largestFirst(conditions []bch.Condition) []bch.Condition {
	sizes := map[string]float64{}
	for _, c := range conditions {
		sizes[c.Bracket] = zero.Size(bridge.Poly(c.Residual))
	}
	return slices.SortedStableFunc(slices.Values(conditions), func(a, b bch.Condition) int {
		return cmp.Compare(sizes[b.Bracket], sizes[a.Bracket])
	})
}

func atLeast(order int, bound bool) string {
	if bound {
		return fmt.Sprint(order, " or more")
	}
	return fmt.Sprint(order)
}

// orderInWords says an order with the digits to which it holds.
func orderInWords(a bch.Accuracy) string {
	switch {
	case a.TooFewDigits && a.AtMost > 0:
		return fmt.Sprintf("too few digits to tell: at least %d, and at most %d", a.Order, a.AtMost)
	case a.TooFewDigits:
		return fmt.Sprintf("too few digits to tell: at least %d", a.Order)
	case a.Order == 0:
		return "0: the weights of a term do not sum to one"
	case a.Digits > 0:
		return fmt.Sprintf("%s, to %d digits", atLeast(a.Order, a.AtLeast), a.Digits)
	}
	return atLeast(a.Order, a.AtLeast)
}

func writeTolerance(w io.Writer, tolerance float64, countsAs string) {
	field(w, "Tolerance", fmt.Sprintf("%.2g: a smaller residual counts as %s", tolerance, countsAs))
}

// writeInvisibleResidual reports the residual of numbers that are longer than a float64, if it has lowered no order.
func writeInvisibleResidual(w io.Writer, residual float64, digits int) {
	const floatDigits = 16
	if digits >= floatDigits && 0 < residual && residual < rounding.Invisible {
		field(w, "Residual", fmt.Sprintf("%.2g in the conditions that hold, too small for float64 to see", residual))
	}
}

func (o *Order) writeOrders(w io.Writer) {
	a, line := o.Accuracy, orderInWords(o.Accuracy)
	onTerms := atLeast(o.OnTerms, o.TermsAtLeast) + " on these terms"
	if o.TermsDoubtful {
		onTerms += ", or more: too few digits to tell"
	}
	switch {
	case o.Graded != nil && a.Order > 0:
		line = onTerms
	case a.Order > 0 && !a.TooFewDigits && a.Digits > 0:
		line += ", on general terms"
	case a.Order > 0 && !a.TooFewDigits:
		line += " on general terms"
	}
	if o.hasParameters() && a.Order > 0 {
		line += ", for all values of the parameters"
	}
	field(w, "Order", line)
	switch {
	case o.Graded != nil && a.Order > 0:
		field(w, "", fmt.Sprintf("where the step is %s, of order %s", weights.List(o.Graded), orderInWords(a)))
	case o.System != nil:
		field(w, "", onTerms)
	}
	if o.Generalised != nil {
		field(w, "", fmt.Sprintf("generalised order %s if %s is small", orderList(o.Generalised), o.Small))
	} else if o.Small != "" && a.Digits > 0 {
		field(w, "", "too few digits to tell the generalised order")
	}
	if o.Processor != nil {
		const effective = "effective order %d, as exp(P)·step·exp(−P) with P = %s"
		field(w, "", fmt.Sprintf(effective, o.Processor.Order, o.leadingProcessor()))
	}
}

// leadingProcessor writes the lowest degree of the processor.
func (o *Order) leadingProcessor() string {
	var terms []string
	lowest := commutator.Of(o.Processor.Terms[0].Bracket).Length()
	for _, t := range o.Processor.Terms {
		if commutator.Of(t.Bracket).Length() > lowest {
			terms = append(terms, "…")
			break
		}
		coefficient := o.short(bridge.Poly(t.Coefficient))
		terms = append(terms, fmt.Sprintf("(%s) %s %s", coefficient, power(lowest), t.Bracket))
	}
	return strings.Join(terms, " + ")
}

// Text writes the order and a slip, then how the scheme was read and its figures, and last the conditions that fail.
func (o *Order) Text(_ context.Context, w io.Writer) {
	o.writeOrders(w)
	o.writeSlip(w)
	writeScheme(w, o.Scheme, o.Stages)
	if o.Catalogue != "" {
		field(w, "", "these are the weights of "+o.Catalogue)
	}
	if o.System != nil {
		writeTerms(w, o.System, layoutOf(o.System).remark)
	}
	o.writeFigures(w)
	o.writeUnmet(w)
}

func (o *Order) writeSlip(w io.Writer) {
	if o.Slip == nil {
		return
	}
	text := fmt.Sprintf("%s. The order is then %d", o.Slip.Description, o.Slip.Order)
	if o.Slip.Catalogue != "" {
		text += ", and the scheme is " + o.Slip.Catalogue
	}
	field(w, "Slip", text+".")
}

// writeFigures writes what tells the schemes of one order apart.
func (o *Order) writeFigures(w io.Writer) {
	a := o.Accuracy
	if a.Tolerance > 0 {
		writeTolerance(w, a.Tolerance, "zero")
		writeInvisibleResidual(w, a.Residual, a.Digits)
	}
	if o.Symmetric {
		field(w, "Symmetric", "yes")
	} else {
		field(w, "Symmetric", "no")
	}
	field(w, "Stages", fmt.Sprintf("%d, in %d flows", design.StageCount(o.Stages), len(o.Stages)))
	o.writeBackward(w)
	if effective := o.effectiveError(); !math.IsNaN(effective) {
		field(w, "Error", fmt.Sprintf("norm %.6g, effective error %.4g", a.Norm, effective))
	}
	if o.Efficiency > 0 {
		text := fmt.Sprintf("%.6g in the norm %s", o.Efficiency, o.Norm)
		if o.System != nil {
			text += ", on these terms"
		}
		field(w, "Efficiency", text)
	}
}

// writeBackward says nothing where the signs depend on parameters.
func (o *Order) writeBackward(w io.Writer) {
	var kind layout = contactLayout{}
	if o.System != nil {
		kind = layoutOf(o.System)
	}
	if terms := o.backward(); terms != nil {
		field(w, "Backward", "steps in "+strings.Join(terms, ", ")+kind.backward())
	} else if !o.hasParameters() {
		field(w, "Backward", "no step")
	}
}

// writeUnmet lists the conditions that fail: as equations if the weights hold parameters, and else as residuals.
func (o *Order) writeUnmet(w io.Writer) {
	a, areEquations := o.Accuracy, o.hasParameters()
	if a.Leading != nil && !areEquations {
		const heading = "\nLeading error, at %s: the failing conditions of degree %d and their residuals\n"
		printf(w, heading, power(a.Order), a.Order+1)
		o.writeConditions(w, a.Leading, false)
	}
	for i, conditions := range o.Conditions {
		if len(conditions) > 0 && (areEquations || i > a.Order) {
			printf(w, "\nConditions of degree %d\n", i+1)
			o.writeConditions(w, conditions, areEquations)
		}
	}
}
