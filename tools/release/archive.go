package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io/fs"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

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
