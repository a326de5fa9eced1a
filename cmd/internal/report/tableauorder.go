package report

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/rule"
)

// TableauOrder is the audit of a Runge–Kutta method.
type TableauOrder struct {
	rule.Accuracy
	Embedded *rule.Accuracy // of a second row of weights
}

func tableauOrderInWords(a rule.Accuracy) string {
	if a.Order == 0 && !a.TooFewDigits {
		return "0: the weights do not sum to one"
	}
	return orderInWords(bch.Accuracy{
		Order: a.Order, AtLeast: a.AtLeast, TooFewDigits: a.TooFewDigits, AtMost: a.AtMost, Digits: a.Digits,
	})
}

func writeTableauSlip(w io.Writer, slip *rule.Slip) {
	switch {
	case slip == nil:
	case slip.Order > 0:
		field(w, "Slip", fmt.Sprintf("%s. The order is then %d.", slip.Description, slip.Order))
	default:
		field(w, "Slip", slip.Description+".")
	}
}

// isSameSlip reports whether both methods of a pair show one slip in A, which is then named once.
// Their two rows of weights have the same number, and yet are different rows.
func isSameSlip(main, embedded *rule.Slip) bool {
	if main == nil || embedded == nil {
		return false
	}
	return main.Row == embedded.Row && !strings.Contains(embedded.Description, "weights")
}

// Text writes the orders, the slips, and the conditions that fail.
func (o TableauOrder) Text(_ context.Context, w io.Writer) {
	field(w, "Order", tableauOrderInWords(o.Accuracy))
	writeTableauSlip(w, o.Slip)
	if e := o.Embedded; e != nil {
		field(w, "Embedded", tableauOrderInWords(*e)+", with the second row of weights")
		if !isSameSlip(o.Slip, e.Slip) {
			writeTableauSlip(w, e.Slip)
		}
	}
	if o.Tolerance > 0 {
		writeTolerance(w, o.Tolerance, "the rounding of the entries")
		writeInvisibleResidual(w, o.Residual, o.Digits)
	}
	writeFailing(w, fmt.Sprintf("The conditions of %d nodes that fail, and their residuals", o.Order+1), o.Accuracy)
}

type tableauSlipJSON struct {
	Description string `json:"description"`
	Row         int    `json:"row"`
	Columns     []int  `json:"columns,omitempty"`
	Order       int    `json:"order,omitempty"`
}

type tableauAccuracyJSON struct {
	ruleAccuracyJSON
	AtMost   int              `json:"order_at_most,omitempty"`
	Digits   int              `json:"digits,omitempty"`
	Residual number           `json:"residual,omitempty"`
	Slip     *tableauSlipJSON `json:"slip,omitempty"`
}

func tableauAccuracy(a rule.Accuracy) tableauAccuracyJSON {
	return tableauAccuracyJSON{ruleAccuracy(a), a.AtMost, a.Digits, number(a.Residual), (*tableauSlipJSON)(a.Slip)}
}

// JSON writes the audit for programs.
func (o TableauOrder) JSON(_ context.Context, w io.Writer) {
	document := struct {
		Version int    `json:"version"`
		Kind    string `json:"kind"`
		tableauAccuracyJSON
		Embedded *tableauAccuracyJSON `json:"embedded,omitempty"`
	}{Version: Version, Kind: "rule", tableauAccuracyJSON: tableauAccuracy(o.Accuracy)}
	if o.Embedded != nil {
		document.Embedded = new(tableauAccuracy(*o.Embedded))
	}
	writeJSON(w, document)
}
