package testkit

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// recorder is a test that only notes whether it has failed.
type recorder struct {
	testing.TB
	failed bool
}

func (r *recorder) Errorf(string, ...any) { r.failed = true }

func TestChecksFailExactlyWhenTheyShould(t *testing.T) {
	if *Update {
		t.Skip("Golden would write, and not compare")
	}
	path := filepath.Join(t.TempDir(), "golden")
	if err := os.WriteFile(path, []byte("text"), 0o644); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		check func(*recorder)
		fails bool
	}{
		"equal lists":    {func(r *recorder) { Equal(r, "", []int{1}, []int{1}) }, false},
		"other lists":    {func(r *recorder) { Equal(r, "", []int{1}, []int{2}) }, true},
		"the error":      {func(r *recorder) { Fails(r, "", errors.New("too long"), "long") }, false},
		"another error":  {func(r *recorder) { Fails(r, "", errors.New("too long"), "short") }, true},
		"no error":       {func(r *recorder) { Fails(r, "", nil, "") }, true},
		"the same text":  {func(r *recorder) { Golden(r, path, "text") }, false},
		"a changed text": {func(r *recorder) { Golden(r, path, "text ") }, true},
	} {
		r := &recorder{TB: t}
		c.check(r)
		if r.failed != c.fails {
			t.Errorf("%s: failed is %v", name, r.failed)
		}
	}
}

func TestPropertiesSeeTheSameCasesEachTime(t *testing.T) {
	const cases = 20
	var runs [2][]string
	for i := range runs {
		Property(t, cases, func(t *rapid.T) { runs[i] = append(runs[i], Sum(t, 3, ScalarFactors...)) })
	}
	if len(runs[0]) != cases || !slices.Equal(runs[0], runs[1]) {
		t.Errorf("want the same %d cases twice, got %q", cases, runs)
	}
}
