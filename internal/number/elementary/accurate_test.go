package elementary_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// The table was computed with mpmath at 2,200 bits; testdata/README.md has the method.
func TestEachFunctionIsRightToTheLastPlaces(t *testing.T) {
	compiled := map[string]func(...float64) float64{}
	for line := range strings.Lines(string(Must(os.ReadFile("testdata/values.txt")))) {
		fields := strings.Fields(line)
		name, x, want := fields[0], Must(strconv.ParseFloat(fields[1], 64)), Must(strconv.ParseFloat(fields[2], 64))
		if compiled[name] == nil {
			compiled[name] = Must(Must(algebra.Parse(name + "(x)")).Compile("x"))
		}
		if got := compiled[name](x); !(math.Abs(got-want) <= 4*0x1p-52*math.Abs(want)) {
			t.Errorf("%s(%v) = %v, want %v", name, x, got, want)
		}
	}
}
