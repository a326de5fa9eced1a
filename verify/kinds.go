package verify

import (
	"context"
	"math"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/numeric"
)

// kind holds how one kind of system is verified.
type kind struct {
	run func(ctx context.Context, system *bracket.System, s scheme.Scheme, opts Options, k kind) *Report
	// start is the default start, and checks are those that follow the two orders.
	start  func(n int, lifted bool) numeric.State
	checks func(v *verifier, shadowing *Check) []Check
	// simplify, if set, returns a system whose H̃ is shorter to derive.
	simplify func(p *prediction) *bracket.System
}

var kinds = map[string]kind{
	structure.ContactKind: {runOrbits, contactStart, (*verifier).contactChecks, (*prediction).withOpaqueFunctions},
	structure.PoissonKind: {runOrbits, plainStart, (*verifier).poissonChecks, nil},
	structure.FieldKind:   {runOrbits, plainStart, func(*verifier, *Check) []Check { return nil }, nil},
	structure.PauliKind:   {run: runOperators},
}

func contactStart(n int, lifted bool) numeric.State {
	z := numeric.State{S: 0.2}
	for i := range n {
		z.X, z.P = append(z.X, []float64{1, 0.6, 0.8}[i%3]), append(z.P, []float64{0.5, -0.4, 0.3, 0.2}[i%4])
	}
	if lifted {
		z.X[n-1], z.P[n-1] = 1, 0
	}
	return z
}

func plainStart(n int, _ bool) (z numeric.State) {
	for i := range n {
		z.X = append(z.X, 0.9-0.13*float64(i%5)) // 1 is too often an equilibrium
	}
	return z
}

func (v *verifier) poissonChecks(shadowing *Check) []Check {
	return []Check{v.decayLaw("conservation", shadowing)}
}

func (v *verifier) contactChecks(shadowing *Check) []Check {
	var tracking curve
	for _, r := range v.rungs {
		excess, _ := r.split.sigmaExcess(v.truth)
		if v.coarse != nil {
			r.noise = v.sigmaNoise(r.steps)
		}
		tracking.add(r.step, math.Abs(excess), v.floor(r, 0))
	}
	return []Check{
		tracking.judge("conformal-tracking", v.global.asBound(v.exactRate)),
		v.contactForm(),
		v.rateCheck(&tracking),
		v.decayLaw("decay-law", shadowing),
	}
}
