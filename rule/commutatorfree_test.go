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
		{"c0 = sqrt(3)/6; c = [1/2-c0, 1/2+c0]; a11 = 3+12*c0; a12 = 6-a11\nA = [a11 a12; a12 a11]/12", 4, ""},
		{gaussNodes + "a11 = 1/4+sqrt(3)/6; a21 = 1/2-a11; a22 = a11\nA = [a11 a21; a21 a21]", 0, ""},
		{"c = np.zeros(3); c[1] = 1/2; c[2] = 1\nA = np.array([[3, 4, -1], [-1, 4, 3]])/12", 4, ""}, // Simpson's nodes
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

func TestRoundedMidpointStepsHaveNoSlip(t *testing.T) {
	const steps = 7
	text := "c = [0.071 0.214 0.357 0.5 0.643 0.786 0.929]\nA = ["
	for row := range steps {
		text += strings.Repeat("0 ", row) + "0.143" + strings.Repeat(" 0", steps-1-row) + ";"
	}
	accuracy := Must(Must(rule.ParseCommutatorFree(text + "]")).Order(t.Context()))
	Equal(t, "the slip", nil, accuracy.Slip)
}

func TestCommutatorFreeSchemesOfAnotherShapeAreRefused(t *testing.T) {
	for text, says := range map[string]string{
		"c = [0]; A(1,1) = 1; A = A*2":  "changes all of A",
		"c = [0]\nA = np.diag([1])":     "line 2",
		"A = [[1]]":                     "needs the nodes c",
		gaussNodes + "A = [[1], [0]]":   "row 1 of 2 has 1 entries",
		gaussNodes + "A = [1, 2, 3]":    "row 2 of 2 has 1 entries",
		gaussNodes + "a11 = 1; a22 = 1": "row 1 of 2",
	} {
		_, err := rule.ParseCommutatorFree(text)
		Fails(t, text, err, says)
	}
}
