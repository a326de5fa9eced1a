package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/russross/blackfriday/v2"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

var (
	pageLink = regexp.MustCompile(`\]\((?:docs/)?([\w-]+)\.md(#[\w-]+)?\)`)
	picture  = regexp.MustCompile(`!\[[^\]]*\]\([^)]*\)`)
)

const manualHead = `<!doctype html><html lang="en"><meta charset="utf-8">` +
	`<meta name="viewport" content="width=device-width, initial-scale=1">` +
	`<title>bchcalc manual</title><link rel="icon" href="data:,"><link rel="stylesheet" href="style.css">` +
	`<body class="manual"><p><a href="index.html">Back to the calculator</a></p>`

// manual sets the README and the pages of docs as one document, in which each page has its name as its anchor.
func manual() []byte {
	root := goCommand("list", "-m", "-f", "{{.Dir}}", module)
	pages := fault.Must(filepath.Glob(filepath.Join(root, "docs", "*.md")))
	document := bytes.NewBufferString(manualHead)
	for _, path := range append([]string{filepath.Join(root, "README.md")}, pages...) {
		text := picture.ReplaceAll(fault.Must(os.ReadFile(path)), nil)
		text = pageLink.ReplaceAll(text, []byte("](#$1)"))
		anchor := strings.TrimSuffix(filepath.Base(path), ".md")
		fmt.Fprintf(document, "<article id=%q>%s</article>", anchor, blackfriday.Run(text))
	}
	return document.Bytes()
}
