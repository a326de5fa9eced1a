package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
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

// build returns an archive with the binary and the manual in one folder.
func build(version, target string) (name string, archive []byte) {
	system, processor, _ := strings.Cut(target, "/")
	staging := fault.Must(os.MkdirTemp("", "bchcalc-release"))
	defer os.RemoveAll(staging)
	name = fmt.Sprintf("bchcalc-%s-%s-%s", version, system, processor)
	folder := filepath.Join(staging, name)
	fault.Check(os.CopyFS(filepath.Join(folder, "docs"), os.DirFS("docs")))
	fault.Check(os.WriteFile(filepath.Join(folder, "README.md"), fault.Must(os.ReadFile("README.md")), 0o644))

	compiler := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", folder, "./cmd/bchcalc")
	compiler.Env, compiler.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
	fault.Check(compiler.Run())
	if system == "windows" {
		return name + ".zip", zipped(os.DirFS(staging))
	}
	return name + ".tar.gz", tarred(os.DirFS(staging))
}

// buildWheel needs Python with pip. PYTHON names another than python3.
func buildWheel(version, target string) (name string, archive []byte) {
	system, processor, _ := strings.Cut(target, "/")
	staging := fault.Must(os.MkdirTemp("", "bchcalc-release"))
	defer os.RemoveAll(staging)
	pip := exec.Command(cmp.Or(os.Getenv("PYTHON"), "python3"), "-m", "pip", "wheel", "--quiet", "--no-build-isolation", "--no-deps", "--wheel-dir", staging, "./python")
	pip.Env, pip.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "BCHCALC_VERSION="+version), os.Stderr
	fault.Check(pip.Run())
	name = fault.Must(os.ReadDir(staging))[0].Name()
	return name, fault.Must(os.ReadFile(filepath.Join(staging, name)))
}

func buildSite(version string) (name string, archive []byte) {
	staging := fault.Must(os.MkdirTemp("", "bchcalc-release"))
	defer os.RemoveAll(staging)
	name = "bchcalc-" + version + "-web"
	builder := exec.Command("go", "run", "./web", "-o", filepath.Join(staging, name))
	builder.Stderr = os.Stderr
	fault.Check(builder.Run())
	return name + ".tar.gz", tarred(os.DirFS(staging))
}

func zipped(files fs.FS) []byte {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	fault.Check(w.AddFS(files))
	fault.Check(w.Close())
	return archive.Bytes()
}

func tarred(files fs.FS) []byte {
	var archive bytes.Buffer
	compressed := gzip.NewWriter(&archive)
	w := tar.NewWriter(compressed)
	fault.Check(w.AddFS(files))
	fault.Check(w.Close())
	fault.Check(compressed.Close())
	return archive.Bytes()
}
