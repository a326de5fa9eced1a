package reader

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestAGroupedReadingHasTheSameValue(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 100, func(t *rapid.T) {
		text := "(" + Sum(t, 3, "x", "p", "a", "(x-a)^2") + ")*(" + Sum(t, 3, "x", "sin(x+1)", "(1+p)") + ")"
		plain, grouped := New(nil), New(nil)
		grouped.Grouped = true
		_, a := plain.Read(1, plain.Parse("", text))
		_, b := grouped.Read(1, grouped.Parse("", text))
		Equal(t, text, true, ring.Ungrouped(b[0], nil).Equal(a[0]))
	})
}

func TestAChartGivesEveryNameBack(t *testing.T) {
	defer ring.Begin().End(nil)
	for _, chart := range []Chart{NewChart([]string{"q"}, []string{"L"}), NewChart([]string{"x", "y"}, nil), NewFreeChart([]string{"x2", "u", "s"}, true)} {
		for name := range strings.FieldsSeq("q L x y p u s x1 x2 p3 gamma t") {
			Equal(t, name, name, chart.Outer(chart.Inner(name)))
		}
	}
}
