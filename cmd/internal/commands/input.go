package commands

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/textfile"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// readText returns the text of a file, with its comments.
func (a *app) readText(path string) (string, error) {
	file, err := a.front.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := textfile.Decode(file)
	if err != nil && path != "-" && !errors.As(err, new(*fs.PathError)) {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, err
}

func (p *problemFlags) file(path string) string {
	if _, ok := p.read[path]; !ok {
		p.read[path] = fault.Must(p.readText(path))
	}
	return p.read[path]
}

// text returns an argument, or the contents of the file F for @F.
func (p *problemFlags) text(arg string) string {
	if path, ok := strings.CutPrefix(arg, "@"); ok {
		text, err := textfile.WithoutComments(p.file(path))
		if err != nil {
			fault.Raisef("%s: %v", path, err)
		}
		return strings.TrimRightFunc(text, syntax.IsBlank)
	}
	return arg
}

// definitions resolves @F in each NAME=EXPR, for the whole or for the expression.
func (p *problemFlags) definitions(args []string) []string {
	resolved := make([]string, len(args))
	for i, arg := range args {
		if name, value, ok := strings.Cut(arg, "="); ok && !strings.HasPrefix(arg, "@") {
			resolved[i] = name + "=" + p.text(value)
			if path, ok := strings.CutPrefix(value, "@"); ok {
				p.origins[resolved[i]] = path
			}
		} else {
			resolved[i] = p.text(arg)
		}
	}
	return resolved
}
