package main

import (
	"cmp"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

var targets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

func main() {
	version := flag.String("version", "devel", "the version that the binaries report")
	dir := flag.String("dir", "dist", "the folder for the archives")
	flag.Parse()
	if err := fault.Try(func() { release(*version, *dir) }); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version, dir string) {
	if !regexp.MustCompile(`^\w[\w.+-]*$`).MatchString(version) {
		fault.Raisef("%q is no version", version)
	}
	fault.Check(os.MkdirAll(dir, 0o755))
	var sums strings.Builder
	pack := func(name string, archive []byte) {
		fault.Check(os.WriteFile(filepath.Join(dir, name), archive, 0o644))
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(dir, name))
	}
	for _, target := range targets {
		pack(build(version, target))
		pack(buildWheel(version, target))
	}
	pack(buildSite(version))
	fault.Check(os.WriteFile(filepath.Join(dir, "SHA256SUMS"), []byte(sums.String()), 0o644))
}

// build returns an archive with the binary and its documents in one folder.
func build(version, target string) (name string, archive []byte) {
	system, processor, _ := strings.Cut(target, "/")
	staging := fault.Must(os.MkdirTemp("", "bchcalc-release"))
	defer os.RemoveAll(staging)
	name = fmt.Sprintf("bchcalc-%s-%s-%s", version, system, processor)
	folder := filepath.Join(staging, name)
	addDocuments(folder, target)

	flags := "-s -w -X main.version=" + version
	compiler := command("go", "build", "-trimpath", "-ldflags", flags, "-o", folder, "./cmd/bchcalc")
	compiler.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	fault.Check(compiler.Run())
	if system == "windows" {
		return name + ".zip", zipped(os.DirFS(staging))
	}
	return name + ".tar.gz", tarred(os.DirFS(staging))
}

// addDocuments puts the manual and the notices beside the binary.
func addDocuments(folder, target string) {
	fault.Check(os.CopyFS(filepath.Join(folder, "docs"), os.DirFS("docs")))
	fault.Check(os.WriteFile(filepath.Join(folder, "README.md"), fault.Must(os.ReadFile("README.md")), 0o644))
	addNotices(folder, "-target", target, "./cmd/bchcalc")
}

// addNotices writes what tools/notices prints for these arguments.
func addNotices(folder string, args ...string) {
	notices := fault.Must(command("go", append([]string{"run", "./tools/notices"}, args...)...).Output())
	fault.Check(os.WriteFile(filepath.Join(folder, "THIRD_PARTY_NOTICES.txt"), notices, 0o644))
}

// command returns a process whose complaints the user sees.
func command(name string, args ...string) *exec.Cmd {
	process := exec.Command(name, args...)
	process.Stderr = os.Stderr
	return process
}

// buildWheel needs Python with pip. PYTHON names another than python3. The wheel's builder adds the notices.
func buildWheel(version, target string) (name string, archive []byte) {
	system, processor, _ := strings.Cut(target, "/")
	staging := fault.Must(os.MkdirTemp("", "bchcalc-release"))
	defer os.RemoveAll(staging)
	python := cmp.Or(os.Getenv("PYTHON"), "python3")
	pip := command(python, "-m", "pip", "wheel", "--quiet", "--no-build-isolation", "--no-deps",
		"--wheel-dir", staging, "./python")
	pip.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "BCHCALC_VERSION="+version)
	fault.Check(pip.Run())
	name = fault.Must(os.ReadDir(staging))[0].Name()
	return name, fault.Must(os.ReadFile(filepath.Join(staging, name)))
}

func buildSite(version string) (name string, archive []byte) {
	staging := fault.Must(os.MkdirTemp("", "bchcalc-release"))
	defer os.RemoveAll(staging)
	name = "bchcalc-" + version + "-web"
	folder := filepath.Join(staging, name)
	fault.Check(command("go", "run", "./web", "-o", folder).Run())
	addNotices(folder, "-target", "js/wasm", "-tags", "minimal", "./cmd/worker")
	return name + ".tar.gz", tarred(os.DirFS(staging))
}
