package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

const module = "github.com/bchcalc/bchcalc"

// layers is the tree of docs/architecture.md, from the bottom. A package imports only its own layer and those below.
var layers = []string{
	"internal/base", "internal/number", "internal/symbolic", "internal/exact", "internal/floating",
	"algebra", "internal/bridge internal/geometry", "bracket bch/scheme", "internal/bridge/weights",
	"internal/mechanics", "internal/codegen", "bch", "magnus modified numeric", "rule", "stability sampled trotter export",
	"design improve verify race", "method bch/design", "cmd web tools internal/testkit",
}

// apart lists what a package must not reach although it lies below: numerics check the derivation, and bch knows no Hamiltonians.
var apart = map[string]string{"numeric": "bch modified", "numeric/optimize": "bch modified", "bch": "bracket internal/geometry/contact", "bch/scheme": "bracket"}

func layerOf(t *testing.T, name string) int {
	best, length := -1, 0
	for i, layer := range layers {
		for root := range strings.FieldsSeq(layer) {
			if strings.HasPrefix(name+"/", root+"/") && len(root) > length {
				best, length = i, len(root)
			}
		}
	}
	if best < 0 {
		t.Errorf("%s lies in no layer", name)
	}
	return best
}

func TestImportsFollowTheTree(t *testing.T) {
	for line := range strings.Lines(string(Must(exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"/...").Output()))) {
		paths := strings.Fields(line)
		name := strings.TrimPrefix(paths[0], module+"/")
		for _, path := range paths[1:] {
			if other, ours := strings.CutPrefix(path, module+"/"); ours && (layerOf(t, other) > layerOf(t, name) || slices.Contains(strings.Fields(apart[name]), other)) {
				t.Errorf("%s depends on %s", name, other)
			}
		}
		if _, err := os.Stat(filepath.Join(Root(t), name, "doc.go")); err != nil {
			t.Error(err)
		}
	}
}

func TestPublicPackagesShowNoKernelAndHaveAnExample(t *testing.T) {
	paths := strings.Fields(string(Must(exec.Command("go", "list", "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, module+"/...").Output())))
	var kernels, public []string
	for _, path := range paths {
		if strings.Contains(path, "/internal/") {
			kernels = append(kernels, filepath.Base(path))
		} else if !strings.HasPrefix(path, module+"/tools/") {
			public = append(public, path)
		}
	}
	kernelType := regexp.MustCompile(`\b(` + strings.Join(kernels, "|") + `)\.[A-Z]\w*`)
	for _, path := range public {
		Equal(t, path, "", kernelType.FindString(string(Must(exec.Command("go", "doc", "-all", path).Output()))))
		tests := Must(filepath.Glob(filepath.Join(Root(t), strings.TrimPrefix(path, module), "*_test.go")))
		Equal(t, path+" has an example", true, slices.ContainsFunc(tests, func(file string) bool {
			return strings.Contains(string(Must(os.ReadFile(file))), "\nfunc Example")
		}))
	}
}

// A Go caller has no flags, so a library points to its options by package option.
func TestLibrariesNameNoFlag(t *testing.T) {
	const files = `{{range .GoFiles}}{{$.Dir}}/{{.}} {{end}}`
	flag := regexp.MustCompile("[\"`].*--[a-z]{2}")
	knowsFlags := regexp.MustCompile(`^/(cmd|web|tools|internal/(testkit|base/option))/`)
	for path := range strings.FieldsSeq(string(Must(exec.Command("go", "list", "-f", files, module+"/...").Output()))) {
		if knowsFlags.MatchString(filepath.ToSlash(strings.TrimPrefix(path, Root(t)))) {
			continue
		}
		for line := range strings.Lines(string(Must(os.ReadFile(path)))) {
			// The source of a designed scheme is the command that found it.
			if flag.MatchString(line) && !strings.HasSuffix(path, "designed.go") {
				t.Errorf("%s names a flag: %s", path, line)
			}
		}
	}
}
