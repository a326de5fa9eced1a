package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/trotter"
)

// Budget is what is known of the error of a Trotter step.
type Budget trotter.Budget

// hasAnswer reports whether steps were counted or estimated. A nil budget has no answer.
func (b *Budget) hasAnswer() bool { return b != nil && (b.Count != nil || b.Estimate > 0) }

// writeStepError writes what is known of one step.
func (b *Budget) writeStepError(w io.Writer) {
	if !slices.ContainsFunc(b.Sizes, math.IsNaN) {
		var sizes []string
		for k, size := range b.Sizes {
			if size > 0 {
				sizes = append(sizes, fmt.Sprintf("%s: %.6g", power(k), size))
			}
		}
		field(w, "Sizes", strings.Join(sizes, ", ")+" (sums of the absolute coefficients)")
	}
	if b.Inexact != nil {
		const note = "the strings inside %s do not commute, and such a stage is taken as exact; --split cuts it up"
		field(w, "Note", fmt.Sprintf(note, shortList(b.Inexact)))
	}
	switch {
	case b.Obstacle == "":
		field(w, "Bound", "‖step − exp(−ihH)‖ ≤ "+b.formula())
	case b.Count == nil:
		field(w, "Bound", "none: "+b.Obstacle)
	}
}

// writeCount writes how many steps reach the goal, if one was set.
func (b *Budget) writeCount(w io.Writer) {
	goal := fmt.Sprintf("the time %g within %g", b.Time, b.Tolerance)
	if b.Estimate > 0 && b.State != nil {
		field(w, "Estimate", fmt.Sprintf("about %.0f steps reach %s on one state; no count is proved", b.Estimate, goal))
	} else if b.Estimate > 0 {
		const estimate = "about %.0f steps reach %s, by the leading term alone; this is not proved"
		field(w, "Estimate", fmt.Sprintf(estimate, b.Estimate, goal))
	}
	if b.Count != nil {
		b.writeProved(w, goal)
	}
	if b.State != nil {
		b.writeState(w)
	}
}

func (b *Budget) writeState(w io.Writer) {
	state := b.State
	text := fmt.Sprintf("%.0f steps leave the error %.2g on %s, whose energy is %.8g",
		state.Steps, state.Error, stateName(b.Initial), state.Energy)
	if state.RunSteps > 0 {
		text += fmt.Sprintf(", by extrapolation from %.0f steps over the time %.3g", state.RunSteps, state.RunTime)
	}
	field(w, "State", text+". This is no bound, and another state may need more")
}

// stateName lists the qubits that are 1, since programs differ in the order of the bits.
func stateName(bits string) string {
	var ones []string
	for qubit, bit := range bits {
		if bit == '1' {
			ones = append(ones, strconv.Itoa(qubit))
		}
	}
	switch {
	case bits == "":
		return "a random state"
	case ones == nil:
		return "the state with all qubits 0"
	}
	return "the state with 1 on the qubits " + strings.Join(ones, ", ")
}

func (b *Budget) writeProved(w io.Writer, goal string) {
	count := b.Count
	field(w, "Steps", fmt.Sprintf("%.0f reach %s, proved by %s", count.Steps, goal, proofOf(*count)))
	needed := fmt.Sprintf("%.0f by the true error", count.Needed)
	if count.NeededIsSampled {
		const sampled = "about %s, from a sample of the counts up to %.0f; one that was not tried may fail"
		field(w, "Needed", fmt.Sprintf(sampled, needed, count.Steps))
	} else if count.Needed > 0 {
		field(w, "Needed", needed)
	}
	if b.Inexact == nil {
		field(w, "Cost", fmt.Sprintf("%.0f exponentials of strings", count.Exponentials))
	}
}

func proofOf(c trotter.Count) string {
	if c.ByWholeProduct {
		return "the matrix of all steps"
	} else if c.ByMatrices {
		return "the matrix of one step"
	}
	return "the error's series through " + power(c.Degree)
}

// formula writes the bound with its highest power first, in seven digits, and the residues of rounding in two.
// Printing n digits lowers a number by at most 5·10⁻ⁿ of itself, so each is raised by that and stays a bound.
func (b *Budget) formula() string {
	const raiseForSeven, raiseForTwo = 1 + 5e-7, 1 + 5e-2
	powers := b.Bound.Powers()
	top := len(powers) - 1
	text := fmt.Sprintf("%.7g %s", powers[top]*raiseForSeven, power(top))
	for k := top - 1; k > 0; k-- {
		if powers[k] > 0 {
			text += fmt.Sprintf(" + %.2g %s", powers[k]*raiseForTwo, power(k))
		}
	}
	return text
}

type budgetJSON struct {
	Sizes           []number        `json:"sizes"`
	Constant        *number         `json:"constant,omitempty"`
	Power           int             `json:"power,omitempty"`
	Powers          []number        `json:"powers,omitempty"`
	Obstacle        string          `json:"obstacle,omitempty"`
	Inexact         []string        `json:"taken_as_exact,omitempty"`
	Steps           float64         `json:"steps,omitempty"`
	Error           *float64        `json:"error,omitempty"`
	Exponentials    float64         `json:"exponentials,omitempty"`
	Needed          float64         `json:"needed,omitempty"`
	NeededIsSampled bool            `json:"needed_is_sampled,omitempty"`
	Estimate        number          `json:"estimate,omitempty"`
	State           *stateCountJSON `json:"state,omitempty"`
}

type stateCountJSON struct {
	Initial      string  `json:"initial"`
	Energy       float64 `json:"energy"`
	Steps        float64 `json:"steps"`
	Error        float64 `json:"error"`
	Exponentials float64 `json:"exponentials"`
	RunSteps     float64 `json:"run_steps,omitempty"`
	RunTime      float64 `json:"run_time,omitempty"`
}

func (b *Budget) json() *budgetJSON {
	if b == nil {
		return nil
	}
	document := &budgetJSON{Obstacle: b.Obstacle, Inexact: b.Inexact, Estimate: number(b.Estimate)}
	for _, size := range b.Sizes {
		document.Sizes = append(document.Sizes, number(size))
	}
	if b.Obstacle == "" {
		document.Constant, document.Power = new(number(b.Bound.Constant)), b.Bound.Power
		for _, c := range b.Bound.Powers() {
			document.Powers = append(document.Powers, number(c))
		}
	}
	if c := b.Count; c != nil {
		document.Steps, document.Error, document.Exponentials = c.Steps, &c.Error, c.Exponentials
		document.Needed, document.NeededIsSampled, document.Obstacle = c.Needed, c.NeededIsSampled, ""
	}
	if s := b.State; s != nil {
		initial := cmp.Or(b.Initial, "random")
		document.State = &stateCountJSON{initial, s.Energy, s.Steps, s.Error, s.Exponentials, s.RunSteps, s.RunTime}
	}
	return document
}
