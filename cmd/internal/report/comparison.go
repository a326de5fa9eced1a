package report

import (
	"context"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/rule"
)

// Comparison says whether two methods move their common variables alike.
type Comparison struct {
	First, Second method.Method
	method.Comparison
}

// variables names those that were compared, and each pair that has two names.
func (c Comparison) variables() string {
	var names []string
	for _, pair := range c.Variables {
		if pair[0] == pair[1] {
			names = append(names, pair[0])
		} else {
			names = append(names, pair[0]+" (the second's "+pair[1]+")")
		}
	}
	return shortList(names)
}

// Text writes the verdict, and then its grounds.
func (c Comparison) Text(ctx context.Context, w io.Writer) {
	where := DimensionNote(bracket.Space{Dim: c.Dim})
	switch c.Status {
	case method.Proved:
		printf(w, "true: the two methods move %s alike, proved %s\n", c.variables(), where)
		if c.Substitution != nil {
			printf(w, "with %s\n", strings.Join(c.Substitution, ", "))
		}
	case method.False:
		printf(w, "false: the modified equations of %s first differ at %s\n", c.variables(), power(c.Power))
		residual := c.collectedResidual(ctx)
		printf(w, "there %s' of the first less that of the second is %v\n", c.Coordinate, residual)
	default:
		if c.Power < 0 {
			printf(w, "undecided: the equations of %s at h⁰ are written differently, and may be equal\n", c.variables())
			return
		}
		const undecided = "undecided: the modified equations of %s agree through %s %s, but no proof was found\n"
		printf(w, undecided, c.variables(), power(c.Power), where)
	}
}

// collectedResidual has one fraction in a rule's momentum parameters for each monomial.
func (c Comparison) collectedResidual(ctx context.Context) algebra.Expr {
	for _, m := range []method.Method{c.First, c.Second} {
		if r, isRule := m.(method.Rule); isRule {
			if limit := fault.Must(rule.Derive(ctx, r.Rule, 0)); limit.Slaved != nil {
				return limit.Collected(c.Residual)
			}
		}
	}
	return c.Residual
}

// JSON writes the verdict for programs.
func (c Comparison) JSON(_ context.Context, w io.Writer) {
	document := struct {
		Version         int           `json:"version"`
		Status          method.Status `json:"status"`
		Methods         [2]string     `json:"methods"`
		Variables       [][2]string   `json:"variables"`
		Dim             *int          `json:"dim"`
		FirstDifference *int          `json:"first_difference,omitempty"`
		AgreesThrough   *int          `json:"agrees_through,omitempty"`
		Coordinate      string        `json:"coordinate,omitempty"`
		Residual        string        `json:"residual"`
		Substitution    []string      `json:"substitution,omitempty"`
	}{
		Version:      Version,
		Status:       c.Status,
		Methods:      [2]string{c.First.String(), c.Second.String()},
		Variables:    c.Variables,
		Dim:          dimJSON(bracket.Space{Dim: c.Dim}),
		Coordinate:   c.Coordinate,
		Residual:     c.Residual.String(),
		Substitution: c.Substitution,
	}
	switch c.Status {
	case method.False:
		document.FirstDifference = &c.Power
	case method.Undecided:
		document.AgreesThrough = &c.Power
	}
	writeJSON(w, document)
}
