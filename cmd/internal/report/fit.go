package report

import (
	"fmt"
	"io"

	"github.com/bchcalc/bchcalc/design"
)

const (
	// roundingFloor is the relative error below which a comparison measures float64, and not the weights.
	roundingFloor = 1e-13
	// lostOrbit is the relative error above which the steps do not follow the orbit at all.
	lostOrbit = 0.1
	// leastGain is the factor by which a fit must beat the catalogue to be worth having.
	leastGain = 1.1
)

// fitRow compares the error of the fitted weights with those of their two rivals.
func fitRow(label string, c design.Comparison) []string {
	row := []string{label, fmt.Sprintf("%.1e", c.Error)}
	for _, rival := range []design.Rival{c.SameOrder, c.AnyOrder} {
		if rival.Name == "" {
			row = append(row, "none", "-")
			continue
		}
		gain := rival.Error / c.Error
		row = append(row, fmt.Sprintf("%.1e %s", rival.Error, rival.Name), fmt.Sprintf("%.3g", gain))
	}
	return row
}

// writeFit writes, as comments, what a fit gains, and advice where that is little.
func writeFit(w io.Writer, f *design.Fitted, order int) {
	printf(w, "# Fitted to this system. Errors on nearby starts that were not fitted, for %d forces:\n", f.Work)
	rows := [][]string{
		{"", "error", fmt.Sprint("best of order ", order), "gain", "best of any order", "gain"},
		fitRow("this step", f.AtStep),
		fitRow("half of it", f.AtHalfStep),
	}
	table(w, "#   ", rows)
	switch c := f.AtStep; {
	case c.Error > lostOrbit:
		printf(w, "# The steps lose the orbit, so the fit means nothing; take more of them\n")
	case c.Error < roundingFloor:
		printf(w, "# The error is that of rounding, so the fit means nothing; take fewer steps\n")
	case c.SameOrder.Error < leastGain*c.Error:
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
