package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
)

// The parameters have names that each language reserves, or that the generated code uses.
const (
	exportedKinetic = "sqrt(math+p^2) + v7*p^2/x"
	exportedDamping = "(lambda+func*tanh(x)+double*E*I+_*(2+x)^(1/3))*s"
	exportedScheme  = "K(2^(1/3)) V D K(1-2^(1/3))"
)

var exportedValues = [][2]string{
	{"x", "0.7"}, {"p", "0.3"}, {"s", "0.2"}, {"h", "0.1"}, {"E", "0.5"}, {"I", "0.6"}, {"_", "0.1"},
	{"double", "0.4"}, {"func", "0.3"}, {"lambda", "0.9"}, {"math", "1.5"}, {"v7", "0.25"},
}

// engineValues evaluates H̃, its rate and its field exactly, for f(x) = exp(2x).
func engineValues() (values []float64) {
	system := Must(bracket.Master(exportedKinetic, "exp(2*x)", exportedDamping))
	series := Must(modified.Derive(context.Background(), system, Must(scheme.Parse(exportedScheme)), 2))
	var h algebra.Expr
	for k := range 3 {
		h = h.Add(Must(series.Hamiltonian(k).Mul(Must(algebra.Parse(fmt.Sprint("h^", k))))))
	}
	for _, e := range append([]algebra.Expr{h, Must(h.Diff("s"))}, Must(system.Space().VectorField(h))...) {
		for _, pair := range exportedValues {
			e = Must(e.Substitute(pair[0], Must(algebra.Parse(pair[1]))))
		}
		value, _ := rounding.Value(bridge.Poly(e))
		values = append(values, value)
	}
	return values
}

// Go is always there. The other languages are tested where their tools are installed.
func TestExportedCodeEqualsTheEngine(t *testing.T) {
	var arguments, substitutions []string
	for _, pair := range exportedValues {
		arguments, substitutions = append(arguments, pair[1]), append(substitutions, fmt.Sprintf("Symbol(%q): %s", pair[0], pair[1]))
	}
	want := engineValues()
	for _, c := range []struct{ format, needs, file, driver, run string }{
		{"go", "go version", "h.go", `
			func f(n int, x float64) float64 { return math.Ldexp(math.Exp(2*x), n) }
			func main() { v := VectorField(ARGS, f); println(Hamiltonian(ARGS, f), Rate(ARGS, f), v[0], v[1], v[2]) }`,
			"sed 's/^package hamiltonian/package main/' h.go > main.go && go vet main.go && go run main.go 2>&1"},
		{"c", "cc --version", "h.c", `
			#include <stdio.h>
			double f(int n, double x) { return ldexp(exp(2*x), n); }
			int main(void) { double v[3]; vector_field(ARGS, f, v);
			  printf("%.17g %.17g %.17g %.17g %.17g", hamiltonian(ARGS, f), rate(ARGS, f), v[0], v[1], v[2]); }`,
			"cc -Wall -Werror h.c -lm && ./a.out"},
		{"python", "python3 --version", "h.py",
			"\nf = lambda n, x: 2**n * math.exp(2*x)\nprint(hamiltonian(ARGS, f), rate(ARGS, f), *vector_field(ARGS, f))", "python3 h.py"},
		{"sympy", "/usr/bin/python3 -c 'import sympy'", "h.py",
			"\nT = sum(Symbol('h')**k * c for k, c in enumerate(H)).subs(f(x), exp(2*x)).doit()\n" +
				"R = sum(Symbol('h')**k * c for k, c in enumerate(rate)).subs(f(x), exp(2*x)).doit()\n" +
				"print(*[float(e.xreplace({" + strings.Join(substitutions, ", ") + "})) for e in (T, R, T.diff(p), -T.diff(x) - p*R, p*T.diff(p) - T)])",
			"/usr/bin/python3 h.py"},
	} {
		t.Run(c.format, func(t *testing.T) {
			Needs(t, c.needs)
			source := output(t, exportedScheme, "--kinetic", exportedKinetic, "--damping", exportedDamping, "--order", "2", "--format", c.format)
			text := runIn(t, c.file, source+strings.ReplaceAll(c.driver, "ARGS", strings.Join(arguments, ", "))+"\n", c.run)
			var got []float64
			for word := range strings.FieldsSeq(text) {
				got = append(got, Must(strconv.ParseFloat(word, 64)))
			}
			Equal(t, "H̃, rate and field", want, got, cmpopts.EquateApprox(1e-12, 0))
		})
	}
}

func runIn(t *testing.T, file, contents, script string) string {
	t.Helper()
	shell := exec.Command("sh", "-c", script)
	shell.Dir = t.TempDir()
	Equal(t, "write", nil, os.WriteFile(filepath.Join(shell.Dir, file), []byte(contents), 0o644))
	text, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, text)
	}
	return string(text)
}

func TestLaTeXCompilesAndFitsThePage(t *testing.T) {
	Needs(t, "pdflatex --version")
	for _, args := range [][]string{
		{"strang", "--damping", "beta(x)s", "--order", "8"},
		{exportedScheme, "--kinetic", exportedKinetic, "--damping", exportedDamping, "--order", "1"},
		{"yoshida6", "--kinetic", "T(p)+p·M·p", "--damping", "a_b_c*s/t", "--order", "2"},
		{"series", "yoshida4", "--degree", "7"},
	} {
		log := runIn(t, "h.tex", output(t, append(args, "--format", "latex")...), "pdflatex -halt-on-error -interaction=nonstopmode h.tex")
		Equal(t, fmt.Sprint(args, " overflows"), false, strings.Contains(log, "Overfull"))
	}
}

func TestHugeScriptsLoadInSymPy(t *testing.T) {
	Needs(t, "/usr/bin/python3 -c 'import sympy'")
	var sum []string
	for i := range 3500 {
		sum = append(sum, fmt.Sprint("a", i))
	}
	long := output(t, "strang", "--damping", "10^2200*s", "--format", "sympy")
	Equal(t, "long numbers", "True\n", runIn(t, "h.py", long+"print(rate[0] == 10**2200)\n", "/usr/bin/python3 h.py"))
	wide := output(t, "K V", "--order", "0", "--potential", "x*exp("+strings.Join(sum, "+")+")", "--format", "sympy")
	Equal(t, "long sums", "3502\n", runIn(t, "h.py", wide+"print(len(H[0].free_symbols))\n", "/usr/bin/python3 h.py"))
}
