package commands

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/study"
	"github.com/bchcalc/bchcalc/internal/base/fault"
)

func (a *app) studyCommand() *cobra.Command {
	var plot string
	command := &cobra.Command{
		Use:       "study [table|ablation|steps|damping|starts]...",
		Short:     "Repeat the paper's optimizer experiments, as Markdown tables",
		Example:   "  bchcalc study\n  bchcalc study table --plot convergence.png",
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
			if plot != "" && !slices.Contains(names, "table") {
				fault.Raisef("--plot draws the runs of the study table")
			}
			draw := a.plotter(plot)
			var panels []figure.Panel
			for i, name := range names {
				if i > 0 {
					fault.Must(fmt.Fprintln(w))
				}
				panels = append(panels, study.Write(a.ctx, w, name)...)
			}
			draw(func() []figure.Panel { return panels })
		}),
	}
	command.Flags().StringVar(&plot, "plot", "", "draw the runs of the table in `FILE`: .svg, .png or .pdf")
	return command
}
