package verify_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/verify"
)

func certify(potential, damping string, opts verify.CertifyOptions) *verify.Certificate {
	if opts.Start.X == nil {
		opts.Start.X, opts.Start.P = []float64{1}, []float64{0}
	}
	return Must(verify.Certify(ctx, Must(bracket.Master("|p|^2/2", potential, damping, bracket.Dim(len(opts.Start.X)))), scheme.Strang(), opts))
}

func violated(c *verify.Certificate) (names []string) {
	for _, h := range c.Hypotheses {
		if h.Standing == verify.Violated {
			names = append(names, h.Name)
		}
	}
	return names
}

// fig:quad_envelope, with the formulas of prop:quadratic.
func TestQuadraticEnvelope(t *testing.T) {
	const gamma = 0.5
	for _, h := range []float64{0.05, 0.2, 0.8} {
		c := certify("x^2/2", "s/2", verify.CertifyOptions{Step: h, Steps: int(32 / h)})
		Equal(t, "violated", nil, violated(c))
		for n, s := range c.Samples {
			Equal(t, "envelope", 0.5*math.Exp(-gamma*h*float64(n)), s.Envelope, cmpopts.EquateApprox(1e-12, 0))
			Equal(t, "a bounded ripple", 1, s.Certificate/s.Envelope, cmpopts.EquateApprox(0, 0.35*h*h))
		}
		Equal(t, "C_cmp", 4/(4-gamma*gamma), c.Quadratic.Comparison)
		Equal(t, "C on the run", c.Quadratic.Comparison, c.Comparison, cmpopts.EquateApprox(0.1*h*h, 0))
		v, delta := h/2, math.Exp(-gamma*h/2)
		Equal(t, "mode", verify.Mode{
			Eigenvalue: 1, Matrix: [2][2]float64{{1 - h*v, delta * h}, {-delta * v * (2 - h*v), delta * delta * (1 - h*v)}},
			Determinant: math.Exp(-gamma * h), Oscillatory: true, Modulus: delta,
			Angle: math.Acos((1 - h*h/2) * math.Cosh(gamma*h/2)), ExactAngle: h * math.Sqrt(1-gamma*gamma/4),
		}, c.Quadratic.Modes[0], cmpopts.EquateApprox(0, 1e-13))
	}
	q := certify("x^2/2", "s/2", verify.CertifyOptions{Step: 0.1, Steps: 1}).Quadratic
	for h := 0.05; h < 2.4; h += 0.05 {
		mode, inside := q.ModeAt(0, h), math.Abs(1-h*h/2) < 1/math.Cosh(gamma*h/2)
		Equal(t, fmt.Sprint("window at ", h), inside, mode.Oscillatory)
		Equal(t, fmt.Sprint("exact contraction at ", h), inside, math.Abs(mode.Modulus-math.Exp(-gamma*h/2)) < 1e-15)
	}
}

// fig:state_damping: the certificate tracks its envelope over nineteen orders of magnitude.
func TestStateDependentDamping(t *testing.T) {
	const f = "((1-x1)^2+100*(x2-x1^2)^2)"
	c := certify(f, "(0.8+2*tanh("+f+"/5))*s", verify.CertifyOptions{Start: numeric.State{X: []float64{-1.2, 1}, P: []float64{0, 0}}, Step: 0.002, Steps: 27_500})
	first, last := c.Samples[0], c.Samples[len(c.Samples)-1]
	Equal(t, "violated", nil, violated(c))
	Equal(t, "nineteen orders", true, last.Certificate < 1e-19*first.Certificate)
	Equal(t, "strong damping far out, weak in the valley", []float64{2.8, 0.8}, []float64{first.Rate, last.Rate}, cmpopts.EquateApprox(0, 1e-3))
	for n, s := range c.Samples {
		if math.Abs(s.Certificate/s.Envelope-1) > 0.02 || s.Gap > 1.25*s.Certificate {
			t.Fatalf("step %d: %+v", n, s)
		}
	}
}

// fig:nonlinear_s2: the rate γs starts large and relaxes, and a tuned constant damping wins in the end.
func TestSelfRegulatingDamping(t *testing.T) {
	opts := verify.CertifyOptions{Start: numeric.State{X: []float64{1}, P: []float64{0}, S: 2}, Step: 0.01, Steps: 2000}
	nonlinear, constant := certify("x^2/2", "s^2", opts).Samples, certify("x^2/2", "1.5*s", opts).Samples
	left := func(samples []verify.Sample, n int) float64 { return samples[n].Certificate / samples[0].Certificate }
	Equal(t, "the first rate", 4, nonlinear[0].Rate)
	Equal(t, "the rate relaxes", true, nonlinear[2000].Rate < 0.1)
	Equal(t, "aggressive early", true, left(nonlinear, 50) < left(constant, 50))
	Equal(t, "coasting late", true, left(nonlinear, 2000) > 1e6*left(constant, 2000))
}

func TestViolationsAreNamed(t *testing.T) {
	opts := verify.CertifyOptions{Step: 0.05, Steps: 400}
	overdamped := certify("x^2/2", "3*s", opts)
	Equal(t, "overdamped", []string{"ass:cert(iii)"}, violated(overdamped))
	Equal(t, "its constant", math.Inf(1), overdamped.Quadratic.Comparison)
	Equal(t, "f* above 0", []string{"ass:cert(i)", "ass:cert(iii)"}, violated(certify("x^2/2+1", "s/2", opts)))

	// The rate x turns negative where the orbit first crosses 0.
	c := certify("x^2/2", "x*s/10", opts)
	for _, h := range c.Hypotheses {
		if h.Name == "ass:cert(ii)" && !(h.Standing == verify.Violated && c.Samples[h.Step].State.X[0] < 0 && c.Samples[h.Step-1].State.X[0] > 0) {
			t.Errorf("got %+v", h)
		}
	}
}

func TestTheLyapunovCertificate(t *testing.T) {
	opts := verify.CertifyOptions{Step: 0.1, Steps: 300, Region: []verify.Range{{Low: -2, High: 2}}}
	c := certify("x^2/2+x^4/4", "(1+0.05*tanh(x))*s", opts)
	l, least := c.Lyapunov, 1-0.05*math.Tanh(2)
	Equal(t, "violated", nil, violated(c))
	Equal(t, "μ, β_min, β_max, B, rate", []float64{1, least, 2 - least, 0.05, least / 4}, []float64{l.Mu, l.BetaMin, l.BetaMax, l.GradientBound, l.Rate}, cmpopts.EquateApprox(0, 1e-6))
	Equal(t, "the run is at least as fast", true, l.MeasuredRate >= l.Rate)
	Equal(t, "a steep damping", []string{"lem:bregman_lyap (H2)"}, violated(certify("x^2/2+x^4/4", "(1+0.2*tanh(x))*s", opts)))
	Equal(t, "a strong damping", []string{"lem:bregman_lyap (H1)"}, violated(certify("x^2/2+x^4/4", "1.5*s", opts)))
}
