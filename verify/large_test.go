package verify_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/verify"
)

// bodies is the least number whose pairs are kept as a loop.
const bodies = 21

const attraction = `-\sum_{i<j} 1/(20*sqrt(|x_i-x_j|^2+1/4))`

func cluster(kinetic, damping string) *bracket.System {
	terms := []string{"D=" + damping, "V=" + attraction, "K=" + kinetic}
	return Must(bracket.New(terms, bracket.Particles(bodies), bracket.Dim(2)))
}

func scattered() *numeric.State {
	z := &numeric.State{S: 0.2}
	for i := range 2 * bodies {
		z.X, z.P = append(z.X, math.Sin(float64(i*i))), append(z.P, math.Cos(float64(i*i*i))/2)
	}
	return z
}

func TestALargeSystemShowsItsOrders(t *testing.T) {
	for _, c := range []struct {
		scheme, damping string
		cut             int
		global, shadow  float64
	}{
		{"strang", "s/10", 2, 2, 4},
		{"strang", "(1+|x|^2/20)*s/10", 2, 2, 4},
		{"lie-trotter", "s^2/4", 1, 1, 2},
		{"yoshida4", "0", 0, 4, 4},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			checks := run(cluster("|p|^2/2", c.damping), c.scheme, verify.Options{Start: scattered(), Cut: &c.cut})
			allPass(t, c.scheme, checks)
			Equal(t, "global order", c.global, checks["global-order"].Measured, withinATenth)
			Equal(t, "shadowing order", c.shadow, checks["shadowing-order"].Measured, withinATenth)
		})
	}
}

func TestTheChecksCanFailOnALargeSystem(t *testing.T) {
	system, metric := cluster("|p|^2/2", "s/10"), cluster("|p|^2/(2+|x|^2/10)", "s/10")
	// H alone lacks the term in h².
	uncorrected := []algebra.Expr{Must(system.Evaluate("H")), {}, {}}
	for _, c := range []struct {
		system        *bracket.System
		scheme, check string
		opts          verify.Options
	}{
		{system, "strang", "shadowing-order", verify.Options{Claim: uncorrected}},
		{system, "strang", "global-order", verify.Options{ExpectOrder: 4, Cut: new(0)}},
		{system, "K(1/2) V D", "global-order", verify.Options{}},
		{metric, "strang", "contact-form", verify.Options{Shear: []string{"K"}, Cut: new(0)}},
	} {
		t.Run(c.scheme+" "+c.check, func(t *testing.T) {
			t.Parallel()
			c.opts.Start = scattered()
			check := run(c.system, c.scheme, c.opts)[c.check]
			Equal(t, check.Reason, verify.Fail, check.Status)
		})
	}
}

func TestOnlyALargeSystemRunsInFloat64(t *testing.T) {
	opts := verify.Options{Cut: new(0)}
	Equal(t, "small", false, Must(verify.Run(ctx, anharmonic, scheme.Strang(), opts)).InFloat64)
	Equal(t, "large", true, Must(verify.Run(ctx, cluster("|p|^2/2", "0"), scheme.Strang(), opts)).InFloat64)
}
