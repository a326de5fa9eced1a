package testkit

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Update is the flag -update, which rewrites expected output from the current one.
var Update = flag.Bool("update", false, "rewrite golden files, transcripts and the output shown in the docs")

// Root returns the folder of the module.
func Root(t testing.TB) string {
	t.Helper()
	dir := Must(os.Getwd())
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the test")
	return ""
}

// Must returns the value, or panics.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readGolden(t testing.TB, name string) []byte {
	return Must(os.ReadFile(filepath.Join(Root(t), "testdata", "golden", name)))
}

// Cases reads a file of testdata/golden.
func Cases[T any](t testing.TB, name string) (cases []T) {
	t.Helper()
	err := json.Unmarshal(readGolden(t, name), &cases)
	if err != nil || len(cases) == 0 {
		t.Fatalf("%s holds no cases: %v", name, err)
	}
	return cases
}

// Golden compares text with a file, or rewrites the file under -update.
func Golden(t testing.TB, path, got string) {
	t.Helper()
	if *Update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	Equal(t, path, string(Must(os.ReadFile(path))), got)
}

// Reporter is the part of a test that rapid's tests have too.
type Reporter interface {
	Helper()
	Errorf(format string, args ...any)
}

// Equal reports the difference between two values.
func Equal[T any](t Reporter, what string, want, got T, opts ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, opts...); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// Fails reports unless err says this.
func Fails(t Reporter, what string, err error, says string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), says) {
		t.Errorf("%s: got the error %v, want one that says %q", what, err, says)
	}
}

// RecordFile is testdata/golden/records.json.
type RecordFile struct {
	Basis   map[string][]string
	Records []struct {
		Name, Stages   string
		Order, Cycles  int
		Efficiency     float64
		EffectiveOrder int `json:"effective_order"`
	}
}

// Records reads the published schemes.
func Records(t testing.TB) (file RecordFile) {
	t.Helper()
	if err := json.Unmarshal(readGolden(t, "records.json"), &file); err != nil {
		t.Fatal(err)
	}
	return file
}

// Needs skips the test unless a shell command succeeds. Where .ci/run has installed the tools, it fails instead.
func Needs(t testing.TB, probe string) {
	t.Helper()
	if exec.Command("sh", "-c", probe).Run() == nil {
		return
	}
	if os.Getenv("BCHCALC_NO_SKIP") != "" {
		t.Fatal("needs ", probe)
	}
	t.Skip("needs ", probe)
}
