package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

const (
	fontModule  = "codeberg.org/go-fonts/liberation"
	imageModule = "golang.org/x/image"
)

// The packages of the font that is kept, and of each other one.
const (
	embeddedFont = "package %s\nimport _ \"embed\"\n//go:embed font.ttf\nvar TTF []byte\n"
	borrowedFont = "package %s\nimport kept %q\nvar TTF = kept.TTF\n"
)

// withOneFont writes a go.mod in which the plotting library's twelve fonts are all the one
// that our figures use, and returns its path. The others would be a third of the site.
func withOneFont(staging string) string {
	write := func(path string, content []byte) {
		fault.Check(os.MkdirAll(filepath.Dir(filepath.Join(staging, path)), 0o755))
		fault.Check(os.WriteFile(filepath.Join(staging, path), content, 0o644))
	}
	const kept = "liberationserifregular"
	original := goCommand("list", "-f", "{{.Dir}}/{{index .EmbedFiles 0}}", fontModule+"/"+kept)
	write("fonts/go.mod", []byte("module "+fontModule+"\n\ngo 1.16\n"))
	for _, family := range []string{"mono", "sans", "serif"} {
		for _, style := range []string{"regular", "bold", "italic", "bolditalic"} {
			name := "liberation" + family + style
			write("fonts/"+name+"/font.go", fmt.Appendf(nil, borrowedFont, name, fontModule+"/"+kept))
		}
	}
	write("fonts/"+kept+"/font.ttf", withoutOutlines(fault.Must(os.ReadFile(original))))
	write("fonts/"+kept+"/font.go", fmt.Appendf(nil, embeddedFont, kept))

	// The plotting library can typeset LaTeX, which our figures never ask for, and that brings four more fonts.
	image := goCommand("list", "-m", "-f", "{{.Dir}}", imageModule)
	fault.Check(os.CopyFS(filepath.Join(staging, "image"), os.DirFS(image)))
	for _, name := range []string{"goregular", "gobold", "goitalic", "gobolditalic"} {
		write("image/font/gofont/"+name+"/data.go", fmt.Appendf(nil, borrowedFont, name, fontModule+"/"+kept))
	}

	root, modFile := filepath.Dir(goCommand("env", "GOMOD")), filepath.Join(staging, "go.mod")
	for _, name := range []string{"go.mod", "go.sum"} {
		write(name, fault.Must(os.ReadFile(filepath.Join(root, name))))
	}
	goCommand("mod", "edit", "-replace", fontModule+"="+filepath.Join(staging, "fonts"), modFile)
	goCommand("mod", "edit", "-replace", imageModule+"="+filepath.Join(staging, "image"), modFile)
	return modFile
}

// withoutOutlines blanks the shapes, hints and names of a TrueType font's letters, which then compress to nothing.
// The page draws only SVG, for which the widths of the letters suffice.
func withoutOutlines(font []byte) []byte {
	const postHeaderSize = 34                        // the names of the letters follow it
	const countAt, firstEntry, entrySize = 4, 12, 16 // an entry is a tag, a checksum, an offset and a length
	for i := range int(binary.BigEndian.Uint16(font[countAt:])) {
		entry := font[firstEntry+i*entrySize:]
		table := font[binary.BigEndian.Uint32(entry[8:]):][:binary.BigEndian.Uint32(entry[12:])]
		switch string(entry[:4]) {
		case "glyf", "loca", "cvt ", "fpgm", "prep", "GSUB":
			clear(table)
		case "post":
			clear(table[postHeaderSize:])
		}
	}
	return font
}
