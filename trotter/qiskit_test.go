package trotter_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/trotter"
)

// loaded is what Qiskit makes of a circuit.
type loaded struct {
	Real, Imaginary []float64
	Rounds          []int
}

func loadWithQiskit(t *testing.T, sources []string) (circuits []loaded) {
	python := cmp.Or(os.Getenv("BCHCALC_QUANTUM_PYTHON"), "python3")
	Needs(t, "'"+python+"' -c 'import qiskit.qasm3'")
	command := exec.Command(python, "testdata/unitary.py")
	command.Stdin, command.Stderr = bytes.NewReader(Must(json.Marshal(sources))), os.Stderr
	Equal(t, "JSON", nil, json.Unmarshal(Must(command.Output()), &circuits))
	return circuits
}

// A long circuit is a loop. Strang's last stage joins the next step's first, and Lie's does not.
func TestQiskitReadsTheCircuitAsTheProductOfExponentials(t *testing.T) {
	t.Parallel()
	system, terms := fourStrings()
	cases := []struct {
		scheme scheme.Scheme
		step   float64
		steps  int
		rounds []int
	}{
		{scheme.Strang(), 0.25, 0, []int{}},
		{scheme.Strang(), -0.25, 1, []int{}},
		{scheme.Yoshida4(), 0.25, 3, []int{}},
		{scheme.LieTrotter(), 0.25, 40_000, []int{39_999}},
		{scheme.Strang(), 0.25, 30_000, []int{29_999}},
		{scheme.Yoshida4(), 1e-5, 10_000, []int{9_999}}, // its angles have exponents
	}
	var sources []string
	for _, c := range cases {
		var text strings.Builder
		Equal(t, "error", nil, trotter.Circuit(&text, system, c.scheme, c.step, c.steps))
		sources = append(sources, text.String())
	}
	circuits := loadWithQiskit(t, sources)
	for i, c := range cases {
		Equal(t, "rounds of loops", c.rounds, circuits[i].Rounds)
		unitary := asReal(mat.NewDense(8, 8, circuits[i].Real), mat.NewDense(8, 8, circuits[i].Imaginary))
		want := product(c.scheme, system.Names(), terms, c.step, c.steps)
		if miss, rounding := distance(unitary, want), 1e-13*float64(c.steps+1); miss > rounding {
			t.Errorf("%d steps of %v: the circuit is off by %g", c.steps, c.scheme, miss)
		}
	}
}

// fourStrings has every matrix, a gap between sites, and a global phase.
func fourStrings() (*bracket.System, map[string]*mat.Dense) {
	operator := []string{"H=0.3*X0 Y1 Z2 + 0.4 - 0.7*Y0 + 1.1*Z0 X2"}
	return Must(bracket.NewOperators(operator, bracket.SplitInto(bracket.Strings))), map[string]*mat.Dense{
		"H1": generator("XYZ", 0.3),
		"H2": generator("III", 0.4),
		"H3": generator("YII", -0.7),
		"H4": generator("ZIX", 1.1),
	}
}
