package commands

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/study"
)

func (a *app) studyCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "study [table|ablation|steps|starts]...",
		Short:     "Repeat the paper's optimizer experiments, as Markdown tables",
		Example:   "  bchcalc study\n  bchcalc study table",
		ValidArgs: study.Names,
		RunE: a.action(func(w io.Writer, names []string) {
			for _, name := range names {
				if !slices.Contains(study.Names, name) {
					fault.Raisef("unknown study %q%s", name, fault.Choices(name, study.Names))
				}
			}
			if len(names) == 0 {
				names = study.Names
			}
			for i, name := range names {
				if i > 0 {
					fault.Must(fmt.Fprintln(w))
				}
				study.Write(a.ctx, w, name)
			}
		}),
	}
}
