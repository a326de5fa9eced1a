package numeric_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/numeric"
)

// The first two bodies are r apart, and all others are beyond the cut-off. The values of u, u′ and u″ are by hand.
func TestPiecewisePotentialsTakeOneBranch(t *testing.T) {
	const bump = "heaviside(1.8-R) exp(1/(R-1.8))"
	for _, c := range []struct {
		potential              string
		r, u, slope, curvature float64
	}{
		{bump, 1.801, 0, 0, 0},
		{bump, 1.814, 0, 0, 0},
		{bump, 1.3, math.Exp(-2), -4 * math.Exp(-2), 0},
		{"heaviside(1.2-R) (1.2-R)^12", 1.3, 0, 0, 0},
		{"heaviside(2-R) log(3-R)", 1, math.Ln2, -0.5, -0.25},
		{"max(0,1.5-R)^(5/2)", 1.25, 1.0 / 32, -2.5 / 8, 3.75 / 2},
		{"max(0,1.5-R)^(3/2)", 1.25, 1.0 / 8, -1.5 / 2, 0.75 * 2},
		{"min(R^-12,100) heaviside(2-R)", 0.01, 100, 0, 0},
		{"clip(R^-12,1,100)-1", 0.01, 99, 0, 0},
		{"max(1/R,1)-1", 0.5, 1, -4, 16},
	} {
		for _, count := range []int{3, 25} { // written out, and as a loop
			t.Run(fmt.Sprint(c.potential, " ", c.r, " ", count), func(t *testing.T) {
				near := func(name string, got, want, scale float64) {
					if !(math.Abs(got-want) <= 1e-9*scale) {
						t.Errorf("%s is %g, want %g", name, got, want)
					}
				}
				potential := `V=\sum_{i<j} (` + strings.ReplaceAll(c.potential, "R", "|x_i-x_j|") + ")"
				system := Must(bracket.New([]string{`K=\sum_i |p_i|^2/2`, potential},
					bracket.Particles(count), bracket.Dim(2)))
				start := numeric.State{X: make([]float64, 2*count), P: make([]float64, 2*count)}
				for i := range count {
					start.X[2*i] = 5 * float64(i)
				}
				start.X[2] = c.r

				const h = 1e-7
				pushed := Must(numeric.RunExtended(t.Context(), system, scheme.Strang(), start, h, 1))
				near("the force in extended precision", rounded(pushed)[2*count]/h, c.slope, math.Abs(c.slope))
				plain := Must(run(Must(numeric.New(system, scheme.Strang(), h)), start, 1))
				near("the force", plain[2*count]/h, c.slope, math.Abs(c.slope))

				// With the first body at unit speed, H̃ = H + h²(2u′²/12 − u″/24) for drift, kick, drift.
				start.P[0] = 1
				energy := Must(modified.Compile(t.Context(), system, scheme.Strang(), 1))
				got := energy(append(append(start.X, start.P...), 0))
				near("H̃", got, 0.5+c.u+c.slope*c.slope/6-c.curvature/24, 1+c.u)
			})
		}
	}
}
