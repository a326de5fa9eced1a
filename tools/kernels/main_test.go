package main

import (
	"os"
	"path/filepath"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestGeneratedKernelsAreCurrent(t *testing.T) {
	const folder = "../../internal/mechanics/kernel"
	for name, text := range generate(folder) {
		if string(Must(os.ReadFile(filepath.Join(folder, name)))) != text {
			t.Errorf("%s is stale; run go generate ./internal/mechanics/kernel", name)
		}
	}
}
