package study

import (
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestStudiesPrintTheirTables(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the tables show round-off, which differs where the compiler fuses products and sums")
	}
	for _, name := range Names {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var text strings.Builder
			Write(t.Context(), &text, name)
			Golden(t, filepath.Join("testdata", name+".md"), text.String())
		})
	}
}

// The columns of the study "table".
const methodAt, tuningAt, paperAt, valueAt, gradientsAt = 0, 1, 2, 3, 5

func tableRows() (rows [][]string) {
	for line := range strings.Lines(string(Must(os.ReadFile("testdata/table.md")))) {
		if inner, ok := strings.CutPrefix(line, "| "); ok && inner[0] != '-' && !strings.HasPrefix(inner, "method") {
			rows = append(rows, strings.Split(strings.TrimSuffix(inner, " |\n"), " | "))
		}
	}
	return rows
}

func TestWhatConvergesInThePaperConvergesHere(t *testing.T) {
	compared := 0
	for _, row := range tableRows() {
		if row[paperAt] != "" && Must(strconv.ParseFloat(row[paperAt], 64)) < target {
			Equal(t, row[methodAt]+" converges", true, Must(strconv.ParseFloat(row[valueAt], 64)) < target)
			compared++
		}
	}
	Equal(t, "rows: four methods, at two speeds on Rosenbrock and one on Wood", 12, compared)
}

func TestTheManualShowsTheStudysFigures(t *testing.T) {
	lines := map[string]string{}
	for _, row := range tableRows() {
		if row[tuningAt] != "paper's speed" {
			lines[row[methodAt]] += " " + row[valueAt] + " | " + row[paperAt] + " | " + row[gradientsAt] + " |"
		}
	}
	manual := string(Must(os.ReadFile(filepath.Join(Root(t), "docs", "optimizers.md"))))
	for method, figures := range lines {
		if line := "| " + method + " |" + figures; !strings.Contains(manual, line) {
			t.Errorf("the manual lacks the row %s", line)
		}
	}
}
