package verify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// CertifyOptions describes the run that Certify follows.
type CertifyOptions struct {
	Start numeric.State
	Step  float64
	Steps int
	// Minimum is f*. Without it, the minimum is searched for from the start.
	Minimum *float64
	// Region, one range for each position or one for all, asks for the certificate of lem:bregman_lyap there.
	Region []Range
	// ActionBound is that lemma's bound on |s|. The default is the largest on the run.
	ActionBound float64
}

// Range is a closed interval.
type Range struct{ Low, High float64 }

// Standing is how well a hypothesis is established.
type Standing string

// The standings of a hypothesis.
const (
	Proved    Standing = "proved"
	Held      Standing = "held" // on this run
	Violated  Standing = "violated"
	Undecided Standing = "undecided"
)

// Hypothesis is an assumption or a conclusion of the paper, with its standing.
type Hypothesis struct {
	Name      string // its label in the paper
	Statement string
	Standing  Standing
	// Step is the first step at which it is violated, or -1 if no step shows that.
	Step   int
	Detail string
}

// Sample is the certificate at one step.
type Sample struct {
	State       numeric.State
	Certificate float64 // H − f*
	Envelope    float64 // e^(−σ) times the certificate at the start
	Gap         float64 // f − f*
	Rate        float64 // ∂sH
	Sigma       float64
}

// Certificate is the rate certificate of thm:rate along a run.
type Certificate struct {
	Minimum float64
	Samples []Sample // from step 0
	// Comparison is the largest ratio of the gap to the certificate on the run.
	Comparison float64
	Hypotheses []Hypothesis
	// Quadratic is set for the heavy ball on a quadratic, and Lyapunov if a region was given.
	Quadratic *Quadratic
	Lyapunov  *Lyapunov

	lyapunovValues []float64
}

// LyapunovValues returns W at each sample, or nil if there is no such certificate.
func (c *Certificate) LyapunovValues() []float64 { return slices.Clone(c.lyapunovValues) }

type certifier struct {
	Certificate
	ctx          context.Context
	model        *flow.Model
	scheme       scheme.Scheme
	opts         CertifyOptions
	positions    []*ring.Gen // without time
	h            ring.Poly
	objective    ring.Poly
	minimiser    []float64
	minimum      dd.Number
	found        dd.Number // the least value of f that the search finds, if hasMinimiser
	hasMinimiser bool
	noise        float64 // below which a certificate is rounding
	rateNoise    float64
}

// Certify runs a scheme in extended precision and examines the certificate H − f*
// along it. The objective f is H at p = 0 and s = 0.
func Certify(
	ctx context.Context, system *bracket.System, s scheme.Scheme, opts CertifyOptions,
) (_ *Certificate, err error) {
	defer ring.Begin().End(&err)
	if !(opts.Step > 0) || math.IsInf(opts.Step, 0) || opts.Steps < 1 || !(opts.ActionBound >= 0) {
		fault.Raisef("the step, the number of steps and the bound on s must be positive")
	}
	c := &certifier{ctx: ctx, model: flow.NewModel(system, s, nil), scheme: s, opts: opts}
	if _, ok := splitting.StructureOf(system).(structure.Conformal); !ok {
		fault.Raisef("a certificate is for contact systems")
	}
	fault.Check(c.model.CheckStart(flow.State[float64](opts.Start)))
	const bytesPerSample, bytesPerPosition = 500, 50
	memory := float64(opts.Steps) * float64(bytesPerSample+bytesPerPosition*len(opts.Start.X))
	fault.Check(limit.Fit(ctx, fmt.Sprintf("a certificate of %d steps", opts.Steps), memory))
	c.positions, c.h = c.model.Positions[:system.Space().Dim], c.model.Hamiltonian()
	atRest := map[*ring.Gen]ring.Poly{contact.S: {}}
	for _, p := range c.model.Momenta {
		atRest[p] = ring.Poly{}
	}
	c.objective = c.h.Substitute(atRest)
	if c.objective.DependsOn(contact.T) || len(contact.Coordinates(c.objective)) == 0 {
		fault.Raisef("a certificate needs an objective: H at p = 0 and s = 0 must depend on x, and not on t")
	}
	points := c.run(opts.Step, opts.Steps, true)
	c.findMinimum(points)
	c.Samples = c.samples(points)
	c.Quadratic = c.quadratic()
	c.assumptions()
	c.transfer(system)
	c.stateEnvelope()
	if opts.Region != nil {
		c.Lyapunov = c.lyapunov()
	}
	return &c.Certificate, nil
}

func (c *certifier) observer(outputs ...ring.Poly) flow.Observer[dd.Number] {
	return flow.NewObserver(c.model.Space, program.Extended{}, c.model.Builder().Compile(outputs...), dd.Number{})
}

// point is a step of the run, before f* is known.
type point struct {
	state       numeric.State
	h, f        dd.Number
	rate, sigma float64
}

func (c *certifier) run(step float64, steps int, keepStates bool) []point {
	z := flow.Convert(flow.State[float64](c.opts.Start), dd.Of)
	stepper := flow.ModelStepper(c.model, program.Extended{}, dd.Of(step))
	observer := c.observer(c.h, c.objective, c.h.Diff(contact.S))
	points, phase := make([]point, steps+1), work.BeginSteps(c.ctx, "running", float64(steps))
	var sigma dd.Number
	for n := range points {
		fault.Check(c.ctx.Err())
		if n > 0 {
			sigma = sigma.Add(fault.Must(stepper.Step(&z)))
		}
		if failure := observer.At(&z).Failure(); failure != "" {
			fault.Raise(&flow.Failure{Step: n, Cause: fmt.Errorf("the Hamiltonian has no finite value: %s", failure)})
		}
		points[n] = point{h: observer.Output(0), f: observer.Output(1), rate: observer.Output(2).Hi, sigma: sigma.Hi}
		if keepStates {
			points[n].state = numeric.State(flow.Convert(z, program.Extended{}.Float))
			noise := observer.Noise()
			c.noise, c.rateNoise = max(c.noise, 1e-28*noise[0]), max(c.rateNoise, 1e-28*noise[2])
		}
		phase.Add(1)
	}
	return points
}

func (c *certifier) samples(points []point) []Sample {
	samples, initial := make([]Sample, len(points)), points[0].h.Sub(c.minimum).Hi
	for n, p := range points {
		samples[n] = Sample{
			State: p.state, Certificate: p.h.Sub(c.minimum).Hi, Envelope: math.Exp(-p.sigma) * initial,
			Gap: p.f.Sub(c.minimum).Hi, Rate: p.rate, Sigma: p.sigma,
		}
	}
	return samples
}
