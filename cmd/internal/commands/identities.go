package commands

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/verify"
)

func (a *app) identitiesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "identities",
		Short:   "Derive the identities of the paper, in every dimension",
		Example: "  bchcalc identities",
		Args:    takes(0, 0, "only flags"),
	}
	format := addFormat[report.Identities](command)
	command.RunE = a.action(func(w io.Writer, _ []string) {
		identities := fault.Must(verify.Identities(a.ctx))
		report.Write(a.ctx, w, format.value, report.Identities(identities))
		for _, identity := range identities {
			if identity.Err != nil {
				failf("the identity %q is not proved", identity.Name)
			}
		}
	})
	return command
}
