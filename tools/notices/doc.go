// Notices prints the licences of all that is linked into a program: Go itself, and each module, fonts among them.
// It reads them from the toolchain and the module cache, so they are those of the versions that are built.
// The release archives, the wheels and the page's archive all carry its output.
//
//	go run ./tools/notices [-target linux/amd64] [-tags TAGS] ./cmd/bchcalc
package main
