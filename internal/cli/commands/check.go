package commands

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/report"
)

func (a *app) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "check 'LEFT = RIGHT'",
		Short: "Prove or refute an identity",
		Long: `Prove or refute an identity. It may hold brackets {A,B}, and ddt(E, H) for the time
derivative of E along the flow of H. Once a term is given by a flag, the identity may
name the terms and their sum H, and ddt(E) follows that H.`,
		Example: `  bchcalc check '{gamma*s, G(x,p)} = gamma*(p*diff(G(x,p),p) - G(x,p))'
  bchcalc check 'ddt(|p|^2/2 + f(x)) = -gamma*|p|^2' --damping='gamma*s'`,
		Args: takes(1, 1, "one identity"),
	}
	p := a.newProblemFlags(command).withTerms()
	format := addFormat(command, "text", "json")
	command.RunE = a.action(func(w io.Writer, args []string) {
		identity := p.text(args[0])
		space, err := bracket.Check(identity, p.formulaOptions(identity)...)
		var mismatch *algebra.Mismatch
		if !errors.As(err, &mismatch) {
			fault.Check(err)
		}
		p.warnOfUnusedSettings(append(p.termDefinitions(), args[0])...)
		report.Check(w, format.value, p.printerFor(identity, space), space, mismatch)
		if mismatch != nil {
			failf("the identity is not proved")
		}
	})
	return command
}
