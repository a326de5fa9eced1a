package syntax_test

import (
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// shape writes a tree with every operation in brackets.
func shape(n *syntax.Node) string {
	if n.Kind == syntax.Number {
		return n.Value.RatString()
	}
	text := n.Name
	for i, arg := range n.Args {
		op := " "
		if n.Ops != nil {
			op = string(n.Ops[i])
		} else if n.Kind == syntax.Power && i == 1 {
			op = "^"
		}
		text += op + shape(arg)
	}
	if n.Args == nil {
		return text
	}
	return "(" + strings.TrimLeft(text, " +*") + ")"
}

func TestPrecedenceIsThatOfMathematics(t *testing.T) {
	for text, want := range map[string]string{
		"a+b*c^2": "(a+(b*(c^2)))", "-a^2": "(-(a^2))", "a^b^c": "(a^(b^c))", "a/b/c": "(a/b/c)", "2a b": "(2*a*b)",
		`\frac{a}{b+1}`: "(a/(b+1))", "a**-2": "(a^(-2))", "0x1.8p1": "3", `\sum_{i=1}^{2} a_i`: "(0+a_1+a_2)",
		`\frac k2 x`: "((k/2)*x)", `\frac h2x_n`: "((h/2)*x_n)", `\frac1m_1`: "(1/m_1)", "6.5(15)e-1": "13/20",
	} {
		node, _, err := syntax.Parse(text)
		Equal(t, text, nil, err)
		Equal(t, text, want, shape(node))
	}
}

func TestEveryNodeLiesWithinItsText(t *testing.T) {
	Property(t, 2000, func(t *rapid.T) {
		pieces := rapid.SliceOfN(rapid.SampledFrom(strings.Fields(`x 2 0.5 + - * / ^ ( ) sin f' | \frac { } _ , ² γ`)), 1, 9).Draw(t, "pieces")
		text := strings.Join(pieces, Pick(t, "", " ", "\n"))
		if node, _, err := syntax.Parse(text); err == nil {
			node.Walk(func(n *syntax.Node) {
				Equal(t, text, true, 0 <= n.Place.Start && n.Place.Start <= n.Place.End && n.Place.End <= len(text))
			})
		} else {
			Equal(t, text+" has a placed error", true, errors.As(err, new(*fault.Error)))
		}
	})
}

func TestDigitsWithTwoReadingsAreFlagged(t *testing.T) {
	for text, want := range map[string]string{
		"1.00794(7)": "without the uncertainty", "1836(2)": "1836 times 2", `\sqrt x2`: "under the root",
	} {
		_, warnings, _ := syntax.Parse(text)
		Fails(t, text, errors.Join(warnings...), want)
	}
}
