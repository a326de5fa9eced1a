package method_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
)

// Each shape is symplectic Euler in disguise, in about twice so many lines.
var longRules = map[string]func(n int) string{
	"stages": func(n int) string {
		return strings.Repeat(fmt.Sprintf("p = p - h*x/%[1]d\nx = x + h*p/%[1]d\n", n), n)
	},
	"temporaries": func(n int) string {
		var text strings.Builder
		for i := range 2 * n {
			fmt.Fprintf(&text, "a%d = a%d + x/%d\n", i+1, i, 2*n)
		}
		return fmt.Sprintf("a0 = x\n%sp = p - h*a%d/2\nx = x + h*p", &text, 2*n)
	},
	"variables": func(n int) string {
		var text strings.Builder
		for i := 1; i <= n; i++ {
			fmt.Fprintf(&text, "p%[1]d = p%[1]d - h*x%[1]d\nx%[1]d = x%[1]d + h*p%[1]d\n", i)
		}
		return text.String()
	},
}

// The bytes that are allocated measure the work, whatever the speed of the machine.
func TestWorkGrowsAsTheLengthOfARule(t *testing.T) {
	const short, factor = 100, 8
	for shape, write := range longRules {
		allocated := func(n int) uint64 {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			r := Must(rule.Parse(write(n), rule.Options{Dim: 1}))
			series := Must(rule.Leading(t.Context(), r))
			Equal(t, shape+" has the order", 1, series.Accuracy().Order)
			Equal(t, shape+" is proved symplectic", true, series.Structure == rule.Symplectic && series.Proved)
			Must(r.Preserves(t.Context(), series))
			Equal(t, shape+" takes a step", nil, Must(r.Stepper(0.1, 1))(make([]float64, len(r.State()))))
			runtime.ReadMemStats(&after)
			return after.TotalAlloc - before.TotalAlloc
		}
		if small, large := allocated(short), allocated(factor*short); large > small*factor*3/2 {
			t.Errorf("%s: %d times the lines take %d times the work", shape, factor, large/small)
		}
	}
}

func TestStabilityNamesItsLimitOnALongRule(t *testing.T) {
	r := Must(rule.Parse(strings.Repeat("x = x - h*x\n", 501), rule.Options{}))
	if _, err := stability.OfRule(r, stability.Options{}); !strings.Contains(fmt.Sprint(err), "limit of degree 500") {
		t.Errorf("got %v", err)
	}
}
