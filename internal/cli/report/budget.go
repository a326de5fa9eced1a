package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// Budget is what is known of the error of a Trotter step.
type Budget struct {
	Sizes []float64 // of the powers of h; NaN where a coupling is no number
	// Constant and Power give the bound on one step, unless there is an Obstacle to it.
	Constant float64
	Power    int
	Obstacle string
	// Steps reach the Time within the Tolerance. They are 0 unless those were given.
	Time, Tolerance, Steps float64
}

func (b *Budget) write(w io.Writer) {
	printf(w, "\n")
	var sizes []string
	for k, size := range b.Sizes {
		if size > 0 {
			sizes = append(sizes, fmt.Sprintf("%s: %.6g", power(k), size))
		}
	}
	if !slices.ContainsFunc(b.Sizes, math.IsNaN) {
		field(w, "Sizes", strings.Join(sizes, ", ")+" (sums of the absolute coefficients)")
	}
	if b.Obstacle != "" {
		field(w, "Bound", "none: "+b.Obstacle)
		return
	}
	// Seven digits of a slightly larger number are never below the bound.
	field(w, "Bound", fmt.Sprintf("‖step − exp(−ihH)‖ ≤ %.7g %s", b.Constant*(1+5e-7), power(b.Power)))
	if b.Steps > 0 {
		field(w, "Steps", fmt.Sprintf("%.0f reach the time %g within %g", b.Steps, b.Time, b.Tolerance))
	}
}

type budgetJSON struct {
	Sizes    []number `json:"sizes"`
	Constant *number  `json:"constant,omitempty"`
	Power    int      `json:"power,omitempty"`
	Obstacle string   `json:"obstacle,omitempty"`
	Steps    number   `json:"steps,omitempty"`
}

func (b *Budget) json() *budgetJSON {
	if b == nil {
		return nil
	}
	document := &budgetJSON{Power: b.Power, Obstacle: b.Obstacle, Steps: number(b.Steps)}
	for _, size := range b.Sizes {
		document.Sizes = append(document.Sizes, number(size))
	}
	if b.Obstacle == "" {
		document.Constant = new(number(b.Constant))
	}
	return document
}
