package job

import (
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/bchcalc/bchcalc/internal/base/work"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func run(t *testing.T, input string, args ...string) Result {
	return Run(t.Context(), Request{Args: args, Input: input}, new(work.Meter))
}

func TestThePageReadsItsInputAndNoFile(t *testing.T) {
	Equal(t, "input", "5\n", run(t, "2+3 # a comment", "bracket", "@-").Output)
	refused := run(t, "", "bracket", "@job.go")
	Equal(t, "status", 2, refused.Status)
	Equal(t, refused.Error, true, strings.Contains(refused.Error, "reads no files"))
}

func TestAPlaceCountsAsJavaScriptDoes(t *testing.T) {
	place := run(t, "", "bracket", "γ*β + ?").Place
	units := utf16.Encode([]rune(place.Source))
	Equal(t, "marked text", "?", string(utf16.Decode(units[place.Start:place.End])))
}

func TestErrorsNameFlagsAndNotTheOptionsOfGo(t *testing.T) {
	unplaced := run(t, "", "modified", "--rule", "x = x - a*f'(x) - b*x")
	Equal(t, unplaced.Error, true, strings.Contains(unplaced.Error, "--step-name"))
	placed := run(t, "", "modified", "--potential", `\sum_{i<j} x_i*x_j`)
	Equal(t, placed.Place.Reason, true, strings.Contains(placed.Place.Reason, "--particles"))
}
