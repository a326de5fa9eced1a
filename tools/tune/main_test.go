package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// The whole table takes minutes, so the quick rows stand for it.
func TestTheTableHasNotDrifted(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the search follows round-off, which differs where the compiler fuses products and sums")
	}
	source := Must(os.ReadFile(filepath.Join(Root(t), "numeric", "optimize", "tuned.go")))
	table := strings.Join(strings.Fields(string(source)), " ")
	for problem, methods := range map[string]string{
		"quadratic": "c-hb c-nag c-adapt c-invgrad c-curvature c-newton c-lbfgs gd nag rgd",
		"wood":      "c-hb c-sgd gd nag",
	} {
		for method := range strings.FieldsSeq(methods) {
			line := strings.TrimSpace(Must(row(t.Context(), problem, method)))
			Equal(t, problem+" has "+line, true, strings.Contains(table, line))
		}
	}
}
