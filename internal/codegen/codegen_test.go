package codegen

import (
	"fmt"
	"math"
	"math/big"
	"os/exec"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func unchanged(name string) string { return name }

// The parameters have names that the language and the writer's own constants would claim.
func TestWrittenCComputesTheFormula(t *testing.T) {
	Needs(t, "cc --version")
	formula := Must(algebra.Parse("x^3/7 - while*exp(-x) + sqrt(1 + v1^2)"))
	var code strings.Builder
	Write(&code, C, nil, unchanged, []*ring.Gen{ring.Symbol("x"), ring.Symbol("while"), ring.Symbol("v1")},
		[]Function{{Name: "value", Outputs: []ring.Poly{bridge.Poly(formula)}}})
	code.WriteString("#include <stdio.h>\n" + `int main(void) { printf("%.17g", value(0.5, 2, 3)); }`)

	shell := exec.Command("sh", "-c", "cc -x c - -lm -o program && ./program")
	shell.Dir, shell.Stdin = t.TempDir(), strings.NewReader(code.String())
	var got float64
	Must(fmt.Sscan(string(Must(shell.Output())), &got))
	if want := 0.125/7 - 2*math.Exp(-0.5) + math.Sqrt(10); !(math.Abs(got-want) < 1e-14) {
		t.Errorf("got %v, want %v, from\n%s", got, want, &code)
	}
}

func TestAChangedIdentifierAvoidsTheOthers(t *testing.T) {
	gens := []*ring.Gen{ring.Symbol("lambda"), ring.Symbol("lambda_")}
	want := map[string]string{"lambda": "lambda__", "lambda_": "lambda_"}
	Equal(t, "in Python", want, Python.Identifiers(gens, unchanged))
}

func TestLiteralsAreFloatsOrRefused(t *testing.T) {
	Equal(t, "an integer", "3.0", literal(big.NewRat(3, 1)))
	for text, says := range map[string]string{"1e400": "too large", "1e-320": "too small"} {
		value, _ := new(big.Rat).SetString(text)
		Fails(t, text, fault.Try(func() { literal(value) }), says)
	}
}
