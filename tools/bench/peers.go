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

// compareWithPeer raises an error unless the report has exactly the terms that a peer printed in FORM's manner.
func compareWithPeer(reportPath, peer, formPath string, order int) {
	// The scripts call the derivatives f0, f1, … and b0, b1, ….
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
			fault.Raisef("order %d: the term in h^%d differs from %s's", order, k, peer)
		}
	}
	fmt.Printf("\nOrder %d: every coefficient equals %s's; h^%[1]d has %[3]d terms.\n", order, peer, want[order].Len())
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

// flint times the script that prints only the coefficients, and puts the whole series in the output for the checks.
// It measures nothing unless FLINT_PYTHON names a Python that has python-flint.
func (b *bench) flint(output, order string) measurement {
	python := os.Getenv("FLINT_PYTHON")
	if python == "" {
		return measurement{}
	}
	const script = "tools/bench/testdata/strang.py"
	timed := measure(b.file(output), python, script, order)
	b.checks = append(b.checks, func() {
		whole := fault.Must(exec.Command(python, script, order, "whole").Output())
		fault.Check(os.WriteFile(b.file(output), whole, 0o600))
	})
	return timed
}
