package report

import (
	"context"
	"io"
	"math"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
)

// JSON writes the audit for programs.
func (o *Order) JSON(_ context.Context, w io.Writer) {
	type condition struct {
		Degree   int    `json:"degree"`
		Bracket  string `json:"bracket"`
		Residual string `json:"residual"`
		Value    number `json:"value"`
	}
	convert := func(list []condition, degree int, conditions []bch.Condition) []condition {
		for _, c := range conditions {
			value, ok := rounding.Value(bridge.Poly(c.Residual))
			if !ok {
				value = math.NaN()
			}
			list = append(list, condition{degree, c.Bracket, c.Residual.String(), number(value)})
		}
		return orEmpty(list)
	}
	unmet := []condition{}
	for i, conditions := range o.Conditions {
		unmet = convert(unmet, i+1, conditions)
	}
	var onTerms *int
	if o.System != nil {
		onTerms = &o.OnTerms
	}
	writeJSON(w, struct {
		Version          int         `json:"version"`
		Order            int         `json:"order"`
		AtLeast          bool        `json:"at_least,omitempty"`
		OrderOnTerms     *int        `json:"order_on_terms,omitempty"`
		TermsAtLeast     bool        `json:"order_on_terms_at_least,omitempty"`
		GeneralisedOrder []int       `json:"generalised_order,omitempty"`
		Tolerance        number      `json:"tolerance"`
		Symmetric        bool        `json:"symmetric"`
		StageCount       int         `json:"stage_count"`
		Backward         []string    `json:"backward"`
		Norm             number      `json:"norm"`
		EffectiveError   number      `json:"effective_error"`
		Leading          []condition `json:"leading"`
		Conditions       []condition `json:"conditions"`
		Stages           []stageJSON `json:"stages"`
		findingsJSON
		assumedJSON
	}{
		Version:          Version,
		Order:            o.Accuracy.Order,
		AtLeast:          o.Accuracy.AtLeast,
		OrderOnTerms:     onTerms,
		TermsAtLeast:     o.TermsAtLeast,
		GeneralisedOrder: o.Generalised,
		Tolerance:        number(o.Accuracy.Tolerance),
		Symmetric:        o.Symmetric,
		StageCount:       design.StageCount(o.Stages),
		Backward:         orEmpty(o.backward()),
		Norm:             number(o.Accuracy.Norm),
		EffectiveError:   number(o.effectiveError()),
		Leading:          convert(nil, o.Accuracy.Order+1, o.Accuracy.Leading),
		Conditions:       unmet,
		Stages:           stagesJSON(o.Stages),
		findingsJSON:     o.findings(),
		assumedJSON:      assumedIn(o.System, o.Stages...),
	})
}

type slipJSON struct {
	Description string `json:"description"`
	Order       int    `json:"order"`
	Catalogue   string `json:"catalogue,omitempty"`
}

type processorJSON struct {
	Bracket     string `json:"bracket"`
	Coefficient string `json:"coefficient"`
}

type findingsJSON struct {
	Efficiency     number          `json:"efficiency,omitempty"`
	Norm           design.Norm     `json:"efficiency_norm,omitempty"`
	Digits         int             `json:"digits,omitempty"`
	Residual       number          `json:"residual,omitempty"`
	TooFewDigits   bool            `json:"too_few_digits,omitempty"`
	AtMost         int             `json:"order_at_most,omitempty"`
	Reading        string          `json:"reading,omitempty"`
	Catalogue      string          `json:"catalogue,omitempty"`
	Slip           *slipJSON       `json:"slip,omitempty"`
	EffectiveOrder int             `json:"effective_order,omitempty"`
	Processor      []processorJSON `json:"processor,omitempty"`
}

func (o *Order) findings() findingsJSON {
	a := o.Accuracy
	f := findingsJSON{
		Digits:       a.Digits,
		Residual:     number(a.Residual),
		TooFewDigits: a.TooFewDigits || o.TermsDoubtful,
		AtMost:       a.AtMost,
		Reading:      o.Scheme.Reading(),
		Catalogue:    o.Catalogue,
		Slip:         (*slipJSON)(o.Slip),
	}
	if o.Efficiency > 0 {
		f.Efficiency, f.Norm = number(o.Efficiency), o.Norm
	}
	if o.Processor != nil {
		f.EffectiveOrder = o.Processor.Order
		for _, t := range o.Processor.Terms {
			f.Processor = append(f.Processor, processorJSON{t.Bracket, t.Coefficient.String()})
		}
	}
	return f
}
