package report

import (
	"fmt"
	"io"

	"github.com/bchcalc/bchcalc/design"
)

// roundingFloor is the relative error below which a comparison measures float64, and not the weights.
const roundingFloor = 1e-13

func writeFit(w io.Writer, f *design.Fitted, order int) {
	printf(w, "# Fitted to this system. Errors on nearby starts that were not fitted, for %d forces:\n", f.Work)
	rows := [][]string{{"", "error", fmt.Sprint("best of order ", order), "gain", "best of any order", "gain"}}
	for i, c := range []design.Comparison{f.AtStep, f.AtHalfStep} {
		row := []string{[]string{"this step", "half of it"}[i], fmt.Sprintf("%.1e", c.Error)}
		for _, rival := range []design.Rival{c.SameOrder, c.AnyOrder} {
			if rival.Name == "" {
				row = append(row, "none", "-")
			} else {
				row = append(row, fmt.Sprintf("%.1e %s", rival.Error, rival.Name), fmt.Sprintf("%.3g", rival.Error/c.Error))
			}
		}
		rows = append(rows, row)
	}
	table(w, "#   ", rows)
	switch c := f.AtStep; {
	case c.Error > 0.1:
		printf(w, "# The steps lose the orbit, so the fit means nothing; take more of them\n")
	case c.Error < roundingFloor:
		printf(w, "# The error is that of rounding, so the fit means nothing; take fewer steps\n")
	case c.SameOrder.Error < 1.1*c.Error:
		printf(w, "# The fit gains nothing; use %s\n", c.AnyOrder.Name)
	case c.AnyOrder.Error < c.Error:
		printf(w, "# At this work %s, of another order, is better still\n", c.AnyOrder.Name)
	}
}

type rivalJSON struct {
	Name  string   `json:"name"`
	Nest  []string `json:"nest"`
	Error number   `json:"error"`
	Gain  number   `json:"gain"`
}

type comparisonJSON struct {
	Error     number     `json:"error"`
	SameOrder *rivalJSON `json:"same_order"`
	AnyOrder  *rivalJSON `json:"any_order"`
}

type fitJSON struct {
	Work int `json:"work"`
	comparisonJSON
	HalfStep comparisonJSON `json:"half_step"`
}

func newFitJSON(f *design.Fitted) *fitJSON {
	if f == nil {
		return nil
	}
	convert := func(c design.Comparison) comparisonJSON {
		rival := func(r design.Rival) *rivalJSON {
			if r.Name == "" {
				return nil
			}
			return &rivalJSON{r.Name, r.Nest, number(r.Error), number(r.Error / c.Error)}
		}
		return comparisonJSON{number(c.Error), rival(c.SameOrder), rival(c.AnyOrder)}
	}
	return &fitJSON{f.Work, convert(f.AtStep), convert(f.AtHalfStep)}
}
