package commands

import (
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/verify"
)

type certifyFlags struct {
	*runFlags
	minimum, region, actionBound string
	format                       *choice
}

func (a *app) certifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "certify [SCHEME]",
		Short: "Follow the rate certificate H − f* along a run, and examine its hypotheses",
		Example: `  bchcalc certify --potential 'x^2/2' --damping 's/2' --step 0.2 --time 30
  bchcalc certify --potential 'x^2/2+x^4/4' --damping '(1+0.05*tanh(x))*s' --region=-2:2 --time 30`,
		Args: takes(0, 1, "one scheme"),
	}
	c := &certifyFlags{runFlags: a.newProblemFlags(command).withRun()}
	flags := command.Flags()
	flags.StringVar(&c.minimum, "minimum", "", "the minimum f*, a `NUMBER` (default: found from the start)")
	flags.StringVar(&c.region, "region", "",
		"check the Lyapunov certificate for x in `LOW:HIGH`, or in one such range for each component")
	flags.StringVar(&c.actionBound, "s-bound", "0",
		"the bound `S` on |s| for that certificate; 0 takes the largest on the run")
	c.format = addFormat[report.Certification](command)
	command.RunE = a.action(c.certify)
	return command
}

func (c *certifyFlags) certify(w io.Writer, args []string) {
	draw := c.plotter(c.plot)
	setup := c.setup(args)
	opts := c.options(setup)
	certificate, err := verify.Certify(c.ctx, setup.System, setup.Scheme, opts)
	if errors.As(err, new(*flow.Failure)) {
		failf("the run diverges, so the hypothesis of regularity is violated: %w", err)
	}
	fault.Check(err)
	result := report.Certification{Setup: setup, Certificate: certificate, Step: opts.Step}
	report.Write(c.ctx, w, c.format.value, result)
	draw(func() []figure.Panel {
		objective := planarObjective(setup, opts.Step, certificate.Minimum)
		return figure.Certificate(certificate, opts.Step, setup.System.Coordinates(), objective)
	})
	for _, h := range certificate.Hypotheses {
		if h.Standing == verify.Violated {
			failf("no certificate: %s is violated: %s", report.Title(h.Name), h.Detail)
		}
	}
}

func (c *certifyFlags) options(setup report.Setup) verify.CertifyOptions {
	opts := verify.CertifyOptions{ActionBound: c.console.number("s-bound", c.actionBound)}
	opts.Start, _ = c.start(setup.System)
	opts.Step, opts.Steps = c.schedule()
	if c.given("minimum") {
		opts.Minimum = new(c.console.number("minimum", c.minimum))
	}
	if !c.given("region") {
		return opts
	}
	for text := range strings.SplitSeq(c.region, ",") {
		low, high, isRange := strings.Cut(text, ":")
		if !isRange {
			fault.Raisef("--region takes ranges LOW:HIGH, not %q", text)
		}
		span := verify.Range{Low: c.console.number("region", low), High: c.console.number("region", high)}
		opts.Region = append(opts.Region, span)
	}
	return opts
}

// planarObjective returns f − f*, which is H − f* at rest, for a plot. It is nil unless the positions form a plane.
func planarObjective(setup report.Setup, step, minimum float64) func(x, y float64) float64 {
	if space := setup.System.Space(); space.Dim != 2 || space.Lifted {
		return nil
	}
	integrator := fault.Must(numeric.New(setup.System, setup.Scheme, step))
	return func(x, y float64) float64 {
		f, _ := integrator.Hamiltonian(&numeric.State{X: []float64{x, y}, P: []float64{0, 0}})
		return f - minimum
	}
}
