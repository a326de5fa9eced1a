package commands

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/cli/report"
)

func (a *app) schemesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "schemes",
		Short:   "List the named schemes, with their published orders and sources",
		Example: "  bchcalc schemes\n  bchcalc order blanes-moan4 --format json    # one scheme, with its weights",
		Args:    takes(0, 0, "only flags"),
	}
	format := addFormat(command, "text", "json")
	command.RunE = a.action(func(w io.Writer, _ []string) { report.Schemes(w, format.value, scheme.Catalogue()) })
	return command
}
