package report

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/bridge"
)

// Design is a scheme that the search has found.
type Design struct {
	design.Request
	*design.Result
	// Rival is the best scheme of the catalogue for the same purpose, or "".
	Rival           string
	RivalStages     int
	RivalEfficiency float64
	// Fit is set if the weights were fitted to a system.
	Fit *design.Fitted
}

// ErrorVanishes reports whether an efficiency is so high that it measures only round-off.
func ErrorVanishes(stages []scheme.Stage, order int, efficiency float64) bool {
	// An efficiency is 1/(stages^order · error). With many stages a true error is tiny too, so both must be extreme.
	const roundOffError, unheardOfEfficiency = 1e-12, 1e6
	inverseError := efficiency * math.Pow(float64(design.StageCount(stages)), float64(order))
	return inverseError > 1/roundOffError && efficiency > unheardOfEfficiency
}

// decimals writes each weight with all its places, as a+bi if it is complex.
func decimals(stages []scheme.Stage) (list []stageJSON) {
	for _, s := range stages {
		re, im := bridge.Poly(s.Weight).Parts()
		x, _ := re.Rational()
		text := x.Big().FloatString(design.Places)
		if y, _ := im.Rational(); y.Sign() != 0 {
			text = strings.Replace(text+"+"+y.Big().FloatString(design.Places)+"i", "+-", "-", 1)
		}
		list = append(list, stageJSON{s.Term, text})
	}
	return list
}

func writeStages(w io.Writer, prefix string, stages []scheme.Stage) {
	for _, s := range decimals(stages) {
		printf(w, "%s%s(%s)\n", prefix, s.Term, s.Weight)
	}
}

// Text writes a stage list that any command takes as @FILE: all else is a comment.
func (d Design) Text(_ context.Context, w io.Writer) {
	order := fmt.Sprint("Order ", d.Order)
	if d.Effective {
		order = fmt.Sprint("Effective order ", d.Order)
	}
	if d.System != nil {
		order += " on these terms"
	}
	if d.RateOrder > 0 {
		order += fmt.Sprintf(", with ∂sH̃ = ∂sH + O(%s)", power(d.RateOrder))
	}
	printf(w, "# %s, confirmed by the exact audit\n", order)
	stages := stagesInWords(design.StageCount(d.Result.Stages))
	if ErrorVanishes(d.Result.Stages, d.Order, d.Efficiency) {
		printf(w, "# %s; the leading error vanishes to round-off, so ask for a higher order\n", stages)
	} else {
		printf(w, "# %s, efficiency %.6g in the norm %s\n", stages, d.Efficiency, d.Norm)
	}
	if d.Rival != "" {
		const rival = "# The best of the catalogue is %s: %d stages, efficiency %.6g\n"
		printf(w, rival, d.Rival, d.RivalStages, d.RivalEfficiency)
	}
	if d.Fit != nil {
		writeFit(w, d.Fit, d.Order)
	}
	if d.Interrupted {
		printf(w, "# The search was interrupted, and this is the best so far\n")
	}
	writeStages(w, "", d.Result.Stages)
	if d.Processor != nil {
		printf(w, "# Apply this processor before the first step, and its inverse before any output\n")
		writeStages(w, "# ", d.Processor)
	}
}

// JSON writes the scheme for programs.
func (d Design) JSON(_ context.Context, w io.Writer) {
	type rival struct {
		Name       string `json:"name"`
		StageCount int    `json:"stage_count"`
		Efficiency number `json:"efficiency"`
	}
	document := struct {
		Version     int         `json:"version"`
		Stages      []stageJSON `json:"stages"`
		Order       int         `json:"order"`
		Norm        design.Norm `json:"norm"`
		Efficiency  number      `json:"efficiency"`
		StageCount  int         `json:"stage_count"`
		RateOrder   int         `json:"rate_order,omitempty"`
		Processor   []stageJSON `json:"processor,omitempty"`
		Interrupted bool        `json:"interrupted,omitempty"`
		Rival       *rival      `json:"best_of_catalogue,omitempty"`
		Fit         *fitJSON    `json:"fit,omitempty"`
	}{
		Version, decimals(d.Result.Stages), d.Order, d.Norm, number(d.Efficiency), design.StageCount(d.Result.Stages),
		d.RateOrder, decimals(d.Processor), d.Interrupted, nil, newFitJSON(d.Fit),
	}
	if d.Rival != "" {
		document.Rival = &rival{d.Rival, d.RivalStages, number(d.RivalEfficiency)}
	}
	writeJSON(w, document)
}
