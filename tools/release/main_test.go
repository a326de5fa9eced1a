package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestAnArchiveCarriesTheManualAndTheNoticesOfItsTarget(t *testing.T) {
	t.Chdir(Root(t))
	folder := t.TempDir()
	addDocuments(folder, "windows/amd64")
	archive := zipped(os.DirFS(folder))
	files := Must(zip.NewReader(bytes.NewReader(archive), int64(len(archive))))
	for name, words := range map[string]string{
		"README.md": "bchcalc", "docs/optimizers.md": "# Optimizers", "THIRD_PARTY_NOTICES.txt": "mousetrap",
	} {
		Equal(t, name+" says "+words, true, strings.Contains(string(Must(fs.ReadFile(files, name))), words))
	}
}

func TestATarredProgramStaysExecutable(t *testing.T) {
	archive := tarred(fstest.MapFS{"bchcalc": {Data: []byte("program"), Mode: 0o755}})
	r := tar.NewReader(Must(gzip.NewReader(bytes.NewReader(archive))))
	Equal(t, "the mode", 0o755, Must(r.Next()).Mode)
	Equal(t, "the content", "program", string(Must(io.ReadAll(r))))
}

func TestAVersionMustSuitAFileName(t *testing.T) {
	Fails(t, "a space", fault.Try(func() { release("v1 final", t.TempDir()) }), "is no version")
}
