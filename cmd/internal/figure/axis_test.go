package figure

import (
	"strings"
	"testing"

	"gonum.org/v1/plot"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestLabelsHaveTheDigitsOfTheirValues(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"0.99 1 1.01 1.02 1.03":        roundNumbers(0.985, 1.035),
		"0 5 10 15 20 25":              roundNumbers(0, 27),
		"−0.2 −0.1 0 0.1 0.2":          roundNumbers(-0.25, 0.25),
		"1e−5 0.0001 0.001 0.01 0.1 1": decades(9e-6, 2),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		Equal(t, "labels", want, strings.Join(labels, " "))
	}
}
