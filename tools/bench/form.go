package main

import (
	"embed"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

var (
	formJet    = regexp.MustCompile(`\b([fb])(\d+)\b`)
	powerLabel = regexp.MustCompile(`(?m)^  h[⁰¹²³⁴⁵⁶⁷⁸⁹]+ `)
)

// formResult returns the expression H that FORM printed, on one line.
func formResult(path string) string {
	_, text, _ := strings.Cut(string(fault.Must(os.ReadFile(path))), "H =")
	text, _, _ = strings.Cut(strings.Join(strings.Fields(strings.ReplaceAll(text, "\\", "")), ""), ";")
	return text
}

// compareWithFORM raises an error unless the report has exactly the terms that FORM printed.
func compareWithFORM(reportPath, formPath string, order int) {
	// FORM calls the derivatives f0, f1, … and b0, b1, ….
	text := strings.ReplaceAll(formJet.ReplaceAllString(formResult(formPath), "$1^($2)(x)"), "b^", "beta^")
	want := make([]ring.Poly, order+1)
	contact.ByStep(want, 0, bridge.Poly(fault.Must(algebra.Parse(strings.ReplaceAll(text, "^(0)", "")))))

	_, section, _ := strings.Cut(string(fault.Must(os.ReadFile(reportPath))), "H̃ written out")
	section, _, _ = strings.Cut(section, "\n\n")
	sums := powerLabel.Split(section, -1)[1:]
	for k, p := range want {
		got := ring.Poly{}
		if k%2 == 0 {
			got = bridge.Poly(fault.Must(algebra.Parse(sums[k/2])))
		}
		if !got.Equal(p) {
			fault.Raisef("order %d: the term in h^%d differs from FORM's", order, k)
		}
	}
	fmt.Printf("\nOrder %d: every coefficient equals FORM's; h^%[1]d has %d terms.\n", order, want[order].Len())
}

//go:embed *.frm
var formScripts embed.FS

// form runs a script on one core and on two, and returns the faster. Without FORM it measures nothing.
func (b *bench) form(output, script, order string) measurement {
	if _, err := exec.LookPath("form"); err != nil {
		return measurement{}
	}
	whole := append(fault.Must(formScripts.ReadFile(script)), fault.Must(formScripts.ReadFile("recurrence.frm"))...)
	fault.Check(os.WriteFile(b.file(script), whole, 0o600))
	args := []string{"-q", "-t", b.dir, "-D", "ORDER=" + order, b.file(script)}
	single := measure(b.file(output), append([]string{"form"}, args...)...)
	threaded := measure(b.file(output), append([]string{"tform", "-w2"}, args...)...)
	if threaded.time < single.time {
		return threaded
	}
	return single
}
