package rule_test

import (
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/rule"
)

const gaussNodes = "c = [1/2-sqrt(3)/6, 1/2+sqrt(3)/6]\n"

func TestCommutatorFreeOrdersAndSlips(t *testing.T) {
	for _, c := range []struct {
		text  string
		order int
		slip  string
	}{
		{"c = [0]; A = [[1]]", 1, ""},
		{"c = [1/2]; A = [1]", 2, ""},
		{gaussNodes + "A = [1/2, 1/2]", 2, ""}, // the quadrature has the order 4, and the commutator is missing
		{gaussNodes + "a = 1/4+sqrt(3)/6; b = 1/2-a\nA = [a b; b a]", 4, ""},
		{gaussNodes + "A = [0.538675 -0.038675; -0.038675 0.538675]", 4, ""},
		{gaussNodes + "A = [-0.0386751346 0.5386751346; 0.5386751346 -0.0386751346]", 2, "reverse order"},
		{gaussNodes + "A = [0.5386751346 0.0386751346; -0.0386751346 0.5386751346]", 0, "in row 1, entry 2"},
		{"c = [0.2113248654 0.7886571346]\nA = [0.5386751346 -0.0386751346; -0.0386751346 0.5386751346]", 1, "in the nodes, entry 2"},
	} {
		accuracy := Must(Must(rule.ParseCommutatorFree(c.text)).Order(t.Context()))
		Equal(t, c.text, c.order, accuracy.Order)
		if c.slip != "" && (accuracy.Slip == nil || !strings.Contains(accuracy.Slip.Description, c.slip)) {
			t.Errorf("%s has the slip %v, want %s", c.text, accuracy.Slip, c.slip)
		}
	}
}

func TestCommutatorFreeSchemesOfAnotherShapeAreRefused(t *testing.T) {
	for text, says := range map[string]string{
		"A = [[1]]":                     "needs the nodes c",
		gaussNodes + "A = [[1], [0]]":   "row 1 of 2 has 1 entries",
		gaussNodes + "A = [1, 2, 3]":    "row 2 of 2 has 1 entries",
		gaussNodes + "a11 = 1; a22 = 1": "row 1 of 2",
	} {
		_, err := rule.ParseCommutatorFree(text)
		Fails(t, text, err, says)
	}
}
