package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// softened is −Σ g/√((xᵢ − xⱼ)² + 1) on a line, with |p|²/2. For V(1/2) K V(1/2) it returns
// H̃ = H + h²(V″(p,p)/12 − |∇V|²/24). The arguments are complex, so that a tiny imaginary step gives a derivative.
func softened(x, p []complex128, h, g complex128) (energy complex128) {
	for i := range x {
		var slope complex128
		for j := range x {
			d, v := x[i]-x[j], p[i]-p[j]
			u := d*d + 1
			root := complex(math.Sqrt(real(u)), imag(u)/(2*math.Sqrt(real(u))))
			slope += g * d / (u * root)
			if j < i {
				energy += -g/root + h*h/12*v*v*g*(1-3*d*d/u)/(u*root)
			}
		}
		energy += p[i]*p[i]/2 - h*h/24*slope*slope
	}
	return energy
}

// The parameter is called as the array in the generated code is.
func TestExportedHamiltonianKeepsItsLoops(t *testing.T) {
	const bodies, h, g, tiny = 30, 0.25, 0.5, 1e-30
	var arguments []string
	state := make([]complex128, 2*bodies)
	for i := range state {
		state[i] = complex(2*math.Sin(float64(1+i*i)), 0)
		arguments = append(arguments, fmt.Sprint(real(state[i])))
	}
	arguments = append(arguments, "0.0", fmt.Sprint(h), fmt.Sprint(g))
	energy := func() complex128 { return softened(state[:bodies], state[bodies:], h, g) }
	want, field := []float64{real(energy()), 0}, make([]float64, 2*bodies+1)
	field[2*bodies] = -want[0]
	for i, z := range state {
		state[i] += complex(0, tiny)
		if slope := imag(energy()) / tiny; i < bodies {
			field[bodies+i] = -slope
		} else {
			field[i-bodies] = slope
			field[2*bodies] += real(z) * slope
		}
		state[i] = z
	}
	want = append(want, field...)

	for _, c := range []struct{ format, needs, file, driver, run string }{
		{"go", "go version", "h.go", `
			func main() { println(Hamiltonian(ARGS), Rate(ARGS)); for _, v := range VectorField(ARGS) { println(v) } }`,
			"sed 's/^package hamiltonian/package main/' h.go > main.go && go vet main.go && go run main.go 2>&1"},
		{"c", "cc --version", "h.c", `
			#include <stdio.h>
			int main(void) { double v[61]; vector_field(ARGS, v); printf("%.17g %.17g", hamiltonian(ARGS), rate(ARGS));
			  for (int i = 0; i < 61; i++) printf(" %.17g", v[i]); }`,
			"cc -Wall -Wextra -pedantic -Werror h.c -lm && ./a.out"},
		{"python", "python3 --version", "h.py",
			"\nprint(hamiltonian(ARGS), rate(ARGS), *vector_field(ARGS))", "python3 h.py"},
	} {
		t.Run(c.format, func(t *testing.T) {
			Needs(t, c.needs)
			source := output(t, "V(1/2) K V(1/2)", "--particles", strconv.Itoa(bodies), "--dim", "1", "--damping", "0",
				"--potential", `-\sum_{i<j} z/sqrt(|x_i-x_j|^2+1)`, "--order", "2", "--format", c.format)
			if roots := strings.Count(strings.ToLower(source), "sqrt("); roots >= bodies {
				t.Errorf("the code has %d square roots", roots)
			}
			driver := strings.ReplaceAll(c.driver, "ARGS", strings.Join(arguments, ", "))
			var got []float64
			for word := range strings.FieldsSeq(runIn(t, c.file, source+driver+"\n", c.run)) {
				got = append(got, Must(strconv.ParseFloat(word, 64)))
			}
			Equal(t, "H̃, rate and field", want, got, cmpopts.EquateApprox(1e-11, 1e-12))
		})
	}
}
