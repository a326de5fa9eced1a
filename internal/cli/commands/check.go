package commands

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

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
	p := a.newProblemFlags(command).withTerms().withKinds()
	format := addFormat[report.Proof](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		identity := p.text(args[0])
		proof, err := p.kind().check(p, identity)
		if !errors.As(err, &proof.Mismatch) {
			fault.Check(err)
		}
		p.warnOfUnusedSettings(append(p.termDefinitions(), args[0])...)
		report.Write(a.ctx, w, format.value, proof)
		if proof.Mismatch != nil {
			failf("the identity is not proved")
		}
	})
	return command
}
