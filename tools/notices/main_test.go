package main

import (
	"io"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestEachBuildGetsTheNoticesOfWhatItLinks(t *testing.T) {
	const programs = "github.com/bchcalc/bchcalc/cmd/"
	always := []string{"\nGo go1.", "The Go Authors", "The Gonum Authors", "SIL OPEN FONT LICENSE", "Apache License"}
	// Only the build for Windows links mousetrap, and only tests link chromedp.
	for _, c := range []struct{ program, target, tags, has, lacks string }{
		{"bchcalc", "linux/amd64", "", "the work of the FreeType Team", "mousetrap"},
		{"bchcalc", "darwin/arm64", "", "Bigelow & Holmes", "chromedp"},
		{"bchcalc", "windows/amd64", "", "mousetrap", "GNU GENERAL PUBLIC LICENSE"},
		{"worker", "js/wasm", "minimal", "go-fonts/liberation", "chromedp"},
	} {
		var text strings.Builder
		write(&text, components(programs+c.program, c.target, c.tags))
		for _, words := range append(always, c.has) {
			Equal(t, c.target+" has "+words, true, strings.Contains(text.String(), words))
		}
		Equal(t, c.target+" is UTF-8", true, utf8.ValidString(text.String()))
		Equal(t, c.target+" has "+c.lacks, false, strings.Contains(text.String(), c.lacks))
	}
}

func TestNoticesAreFoundAboveLinkedPackages(t *testing.T) {
	module := fstest.MapFS{
		"LICENSE.md": {}, "NOTICE": {}, "README": {}, "license.go": {}, "THIRD_PARTY_LICENSES/Sun": {},
		"a/COPYING": {}, "a/b/b.go": {}, "unlinked/LICENSE": {},
	}
	want := []string{"LICENSE.md", "NOTICE", "THIRD_PARTY_LICENSES/Sun", "a/COPYING"}
	Equal(t, "the notices", want, noticesIn(module, []string{"a/b"}))
}

func TestAWorkWithoutALicenceStopsTheBuild(t *testing.T) {
	err := fault.Try(func() { write(io.Discard, []component{toolchain("go1", t.TempDir(), nil)}) })
	Fails(t, "an empty root", err, "Go has no licence file")
}
