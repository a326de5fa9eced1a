package main

import (
	"fmt"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// SymPy differentiates the potential by itself, and the export must give H + h²(V″(p,p)/12 − |∇V|²/24).
const modifiedBySymPy = `
import math, sympy as sp
n = %d
x = sp.symbols(f"x1:{n+1}")
V = %s
at, p, h = [1.1*i + math.sin(i*i)/5 for i in range(n)], [math.cos(i)/3 for i in range(n)], 0.05
value = lambda e: float(e.evalf(30, subs=dict(zip(x, at))))
force = [V.diff(a) for a in x]
curvature = sum(value(force[i].diff(x[j]))*p[i]*p[j] for i in range(n) for j in range(n))
want = sum(a*a for a in p)/2 + value(V) + h*h*(curvature/12 - sum(value(f)**2 for f in force)/24)
print(abs(hamiltonian(*at, *p, 0.0, h) - want) < 1e-11)
`

func TestTheExportedHamiltonianOfManyParticles(t *testing.T) {
	Needs(t, "/usr/bin/python3 -c 'import sympy'")
	for _, c := range []struct {
		particles, dim     int
		potential, inSymPy string
	}{
		{5, 3, `-\sum_{i<j} 1/|x_i-x_j|`, "-sum(1/sp.sqrt(sum((x[3*i+k]-x[3*j+k])**2 for k in range(3))) for i in range(5) for j in range(i))"},
		{10, 1, `\sum_{j=1}^{N-1} 1/(x_{j+1}-x_j)`, "sum(1/(x[j+1]-x[j]) for j in range(9))"},
		{4, 2, `\sum_{i \ne j} exp(-|x_i-x_j|^2/9)`, "sum(2*sp.exp(-sum((x[2*i+k]-x[2*j+k])**2 for k in range(2))/9) for i in range(4) for j in range(i))"},
	} {
		for _, more := range [][]string{nil, {"--components"}} {
			args := append([]string{"strang", "--particles", fmt.Sprint(c.particles), "--dim", fmt.Sprint(c.dim), "--damping", "0", "--potential", c.potential, "--format", "python"}, more...)
			script := output(t, args...) + fmt.Sprintf(modifiedBySymPy, c.particles*c.dim, c.inSymPy)
			Equal(t, fmt.Sprint(args), "True\n", runIn(t, "check.py", script, "/usr/bin/python3 check.py"))
		}
	}
}
