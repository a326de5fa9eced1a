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

func (a *app) certifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "certify [SCHEME]",
		Short: "Follow the rate certificate H − f* along a run, and examine its hypotheses",
		Example: `  bchcalc certify --potential 'x^2/2' --damping 's/2' --step 0.2 --time 30
  bchcalc certify --potential 'x^2/2+x^4/4' --damping '(1+0.05*tanh(x))*s' --region=-2:2 --time 30`,
		Args: takes(0, 1, "one scheme"),
	}
	r := a.newProblemFlags(command).withRun()
	minimum := command.Flags().String("minimum", "", "the minimum f*, a `NUMBER` (default: found from the start)")
	region := command.Flags().String("region", "", "check the Lyapunov certificate for x in `LOW:HIGH`, or in one such range for each component")
	actionBound := command.Flags().String("s-bound", "0", "the bound `S` on |s| for that certificate; 0 takes the largest on the run")
	format := addFormat[report.Certification](command)

	command.RunE = a.action(func(w io.Writer, args []string) {
		draw, setup := a.plotter(r.plot), r.setup(args)
		opts := verify.CertifyOptions{ActionBound: number("s-bound", *actionBound)}
		opts.Start, _ = r.start(setup.System)
		opts.Step, opts.Steps = r.schedule()
		if r.given("minimum") {
			opts.Minimum = new(number("minimum", *minimum))
		}
		for text := range strings.SplitSeq(*region, ",") {
			if low, high, ok := strings.Cut(text, ":"); ok {
				opts.Region = append(opts.Region, verify.Range{Low: number("region", low), High: number("region", high)})
			} else if r.given("region") {
				fault.Raisef("--region takes ranges LOW:HIGH, not %q", text)
			}
		}
		certificate, err := verify.Certify(a.ctx, setup.System, setup.Scheme, opts)
		if errors.As(err, new(*flow.Failure)) {
			failf("the run diverges, so the hypothesis of regularity is violated: %w", err)
		}
		fault.Check(err)
		report.Write(a.ctx, w, format.value, report.Certification{Setup: setup, Certificate: certificate, Step: opts.Step})
		draw(func() []figure.Panel {
			var objective func(x, y float64) float64
			if space := setup.System.Space(); space.Dim == 2 && !space.Lifted {
				integrator := fault.Must(numeric.New(setup.System, setup.Scheme, opts.Step))
				objective = func(x, y float64) float64 {
					f, _ := integrator.Hamiltonian(&numeric.State{X: []float64{x, y}, P: []float64{0, 0}})
					return f - certificate.Minimum
				}
			}
			return figure.Certificate(certificate, opts.Step, setup.System.Coordinates(), objective)
		})
		for _, h := range certificate.Hypotheses {
			if h.Standing == verify.Violated {
				failf("no certificate: %s is violated: %s", report.Title(h.Name), h.Detail)
			}
		}
	})
	return command
}
