package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/dev/testkit"
)

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	// A generated block holds the Markdown that its command writes.
	generatedBlock = regexp.MustCompile(`(?s)<!-- \$ (.*?) -->\n.*?<!-- end -->`)
	goProgram      = regexp.MustCompile("(?s)```go\n(package main.*?)```\n\n```text\n(.*?)```")
)

// TestDocs runs every command that a page shows, in order and in one folder, and
// compares the page with what they print. With -update it rewrites the page.
func TestDocs(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the manual shows round-off, which differs where the compiler fuses products and sums")
	}
	root := Root(t)
	for _, path := range append(Must(filepath.Glob(filepath.Join(root, "docs", "*.md"))), filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			dir := t.TempDir()
			run := func(command string) string {
				shell := exec.Command("sh", "-c", command)
				if shell.Dir = dir; strings.HasPrefix(command, "go run ") {
					shell.Dir = root
				}
				text, _ := shell.CombinedOutput() // some examples show a failure
				return string(text)
			}
			page := consoleBlock.ReplaceAllStringFunc(string(Must(os.ReadFile(path))), func(block string) string {
				transcript := "```console\n"
				for line := range strings.Lines(block) {
					if command, ok := strings.CutPrefix(line, "$ "); ok {
						transcript += line + run(command)
					}
				}
				return transcript + "```"
			})
			page = generatedBlock.ReplaceAllStringFunc(page, func(block string) string {
				command := generatedBlock.FindStringSubmatch(block)[1]
				return "<!-- $ " + command + " -->\n" + run(command) + "<!-- end -->"
			})
			Golden(t, path, page)
		})
	}
}

func TestTheReadmeProgramRunsInAnotherModule(t *testing.T) {
	root := Root(t)
	match := goProgram.FindStringSubmatch(string(Must(os.ReadFile(filepath.Join(root, "README.md")))))
	if match == nil {
		t.Fatal("the README has no program with its output")
	}
	const module = "github.com/bchcalc/bchcalc"
	script := "go mod init example >/dev/null 2>&1 && go mod edit -require " + module + "@v0.0.0 -replace '" + module + "=" + root + "' && " +
		"cp '" + root + "/go.sum' . && go run -mod=mod . 2>log || { cat log; exit 1; }"
	Equal(t, "output", match[2], runIn(t, "main.go", match[1], script))
}

// The table is that of docs/architecture.md. Internal packages must not open a way around it.
func TestImportsFollowTheArchitecture(t *testing.T) {
	const module = "github.com/bchcalc/bchcalc/"
	for name, allowed := range map[string]string{
		"algebra": "", "bracket": "algebra", "bch/scheme": "algebra", "bch": "algebra bch/scheme",
		"modified": "algebra bracket bch bch/scheme", "numeric": "algebra bracket bch/scheme",
		"numeric/optimize": "numeric algebra bracket bch/scheme", "verify": "algebra bracket bch bch/scheme modified numeric numeric/optimize",
	} {
		for path := range strings.FieldsSeq(string(Must(exec.Command("go", "list", "-deps", module+name).Output()))) {
			if other, ours := strings.CutPrefix(path, module); ours && other != name && !strings.Contains(other, "internal/") && !strings.Contains(" "+allowed+" ", " "+other+" ") {
				t.Errorf("%s depends on %s", name, other)
			}
		}
	}
	for dir := range strings.Lines(string(Must(exec.Command("go", "list", "-f", "{{.Dir}}", module+"...").Output()))) {
		if _, err := os.Stat(filepath.Join(strings.TrimSpace(dir), "doc.go")); err != nil {
			t.Error(err)
		}
	}
}
