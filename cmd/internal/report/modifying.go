package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/rule"
)

// Modifying is the field on which a rule, or a tableau on a system, has a higher order.
type Modifying struct {
	*rule.Modifying
	Given method.Method
}

// asRule borrows the printing of a modified equation.
func (m Modifying) asRule() Rule { return Rule{Rule: m.Rule, Series: m.Series} }

func (m Modifying) useInWords() string {
	switch m.Use {
	case rule.AsField:
		return "run the tableau on the modifying field in place of the true one"
	case rule.AsAddition:
		return "add to each variable h times the corrections of its velocity, taken at the start of the step. " +
			"The rule has no function F or ∇f that is its whole field, and that could be replaced"
	}
	factors := slices.DeleteFunc(slices.Clone(m.Factors), func(e algebra.Expr) bool { return bridge.Poly(e).IsZero() })
	text := "wherever the rule evaluates its function, take the modifying field"
	switch spelt := strings.Join(slices.Compact(list.Map(factors, m.asRule().oneLine)), ", "); spelt {
	case "1":
		return text
	case "-1", "−1":
		return text + " with its sign changed"
	default:
		return text + " divided by " + spelt
	}
}

func (m Modifying) findings() []finding {
	s := m.Series
	lines := []finding{{"Order", fmt.Sprintf("%d, where the given method has %d", m.Order, m.GivenOrder)}}
	if m.GivenOrder == m.Order {
		return []finding{{"Order", fmt.Sprintf("at least %d, which the method has already", m.Order)}}
	}
	lines = append(lines, finding{"Use", m.useInWords()})
	if s.Loss != nil && len(s.Loss) < m.Order {
		lines = append(lines, finding{"Loss", fmt.Sprintf("at %s the field is not the gradient of a formula, "+
			"so a loss reaches only the order %d", power(len(s.Loss)), len(s.Loss))})
	}
	if s.Slaved != nil {
		text := shortList(s.Slaved) + ": the order holds on the invariant manifold, and not from any other start"
		lines = append(lines, finding{"Slaved", text})
	}
	for _, line := range m.asRule().splittingInWords() {
		lines = append(lines, finding{line.label, line.text + "; improved in that form, the method keeps its structure"})
	}
	return lines
}

// Text writes the findings, how the method was read, and then the series.
func (m Modifying) Text(ctx context.Context, w io.Writer) {
	writeFindings(w, m.findings())
	if _, isTableau := m.Given.(method.Tableau); isTableau {
		writeMethod(w, m.Given)
	} else {
		writeRule(w, m.Rule)
	}
	m.asRule().writeSeries(ctx, w, m.asRule().seriesNamed(modifyingHeadings))
}

var modifyingHeadings = headings{
	field:       "%s' in the modifying field, through %s",
	hamiltonian: "Modifying Hamiltonian, through %s",
	loss:        "Modifying loss, whose negative gradient that field is, through %s",
}

// JSON writes the field for programs.
func (m Modifying) JSON(ctx context.Context, w io.Writer) {
	s := m.Series
	openJSON(w, struct {
		Version     int      `json:"version"`
		Kind        string   `json:"kind"`
		Statements  []string `json:"statements"`
		Coordinates []string `json:"coordinates"`
		Slaved      []string `json:"slaved"`
		Dim         *int     `json:"dim"`
		Order       int      `json:"order"`
		GivenOrder  int      `json:"given_order"`
		Use         rule.Use `json:"use"`
		Factors     []string `json:"factors,omitempty"`
		assumedJSON
	}{
		Version, "rule", m.Rule.Statements(), s.Coordinates, orEmpty(s.Slaved),
		dimJSON(bracket.Space{Dim: m.Rule.Dim()}), m.Order, m.GivenOrder, m.Use,
		list.Map(m.Factors, algebra.Expr.String), ruleAssumed(m.Rule),
	})
	m.asRule().closeJSON(ctx, w)
}

// ModifyingTrees is the modifying field of a Runge–Kutta method, by powers of h.
type ModifyingTrees Trees

// Text writes each power as a sum.
func (t ModifyingTrees) Text(ctx context.Context, w io.Writer) {
	printf(w, "The modifying field, on which the tableau solves x' = F(x) with the order %d\n", len(t))
	Trees(t).writePowers(ctx, w)
}

// JSON is that of the modified field, where the order is the one that is reached.
func (t ModifyingTrees) JSON(_ context.Context, w io.Writer) { Trees(t).writeJSON(w, len(t)) }
