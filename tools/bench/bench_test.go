package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestAMeasurementTimesTheCommandAndKeepsOneOutput(t *testing.T) {
	Needs(t, "sleep 0.01")
	output := filepath.Join(t.TempDir(), "output")
	if m := measure(output, "sh", "-c", "sleep 0.01; printf abc"); m.time < 10*time.Millisecond {
		t.Errorf("a sleep of 10 ms took %v", m.time)
	}
	// The standard's own example of SHA-256.
	Equal(t, "the digest", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", digest(output))
	Fails(t, "a failing command", fault.Try(func() { measure(output, "false") }), "exit status 1")
}

func TestTheRatioIsThePeersTimeOverOurs(t *testing.T) {
	ours := measurement{time: 2 * time.Second}
	Equal(t, "a slower peer", "3", ratio(measurement{time: 6 * time.Second}, ours))
	Equal(t, "no peer", "", ratio(measurement{}, ours))
}

func TestTheComparisonWithFORMSeesAWrongCoefficient(t *testing.T) {
	write := func(text string) string {
		path := filepath.Join(t.TempDir(), "file")
		Equal(t, "writing", nil, os.WriteFile(path, []byte(text), 0o644))
		return path
	}
	report := write("H̃ written out\n  h⁰ f(x)\n  h² beta(x)*f'(x)/12\n\n")
	compare := func(form string) error { return fault.Try(func() { compareWithPeer(report, "FORM", write(form), 2) }) }
	Equal(t, "the same terms", nil, compare("H =\n  f0 + 1/1\\\n  2*h^2*b0*f1;"))
	Fails(t, "another coefficient", compare("H = f0 + 1/24*h^2*b0*f1;"), "h^2 differs")
}
