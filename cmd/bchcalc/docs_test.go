package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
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
			t.Parallel()
			if bytes.Contains(Must(os.ReadFile(path)), []byte("\n$ cc ")) {
				Needs(t, "cc --version")
			}
			dir := t.TempDir()
			Equal(t, "the examples", nil, os.Symlink(filepath.Join(root, "examples"), filepath.Join(dir, "examples")))
			run := func(command string) string {
				shell := exec.Command("bash", "-o", "pipefail", "-c", command)
				if shell.Dir = dir; strings.HasPrefix(command, "go run ") {
					shell.Dir = root
				}
				text, err := shell.CombinedOutput()
				if err != nil { // a page shows that too
					return fmt.Sprintf("%s[%v]\n", text, err)
				}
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

func TestTheManualsProgramsRunInAnotherModule(t *testing.T) {
	root := Root(t)
	for _, page := range []string{"README.md", "docs/go-api.md"} {
		match := goProgram.FindStringSubmatch(string(Must(os.ReadFile(filepath.Join(root, page)))))
		if match == nil {
			t.Fatal(page, " has no program with its output")
		}
		script := "go mod init example >/dev/null 2>&1 && go mod edit -require " + module + "@v0.0.0 -replace '" + module + "=" + root + "' && " +
			"cp '" + root + "/go.sum' . && go run -mod=mod . 2>log || { cat log; exit 1; }"
		Equal(t, page, match[2], runIn(t, "main.go", match[1], script))
	}
}
