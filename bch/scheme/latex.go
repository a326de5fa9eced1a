package scheme

import "github.com/bchcalc/bchcalc/internal/base/pattern"

var (
	tabularMark = pattern.New(`\\\\|\\begin\{|\\hline|\$.*&|&.*\$`)
	// tabularDecoration matches what a LaTeX table holds besides its cells.
	tabularDecoration = pattern.New(`(?m)%.*$|\\caption\{.*\}|\\begin\{(tabular|array)\}(\{([^{}]|\{[^{}]*\})*\})?|` +
		`\\(begin|end|label|cline|cmidrule|[hv]?phantom)\{[^{}]*\}(\[\w*!?\])?|\\(hline|toprule|midrule|bottomrule|centering|small)\b|\$`)
	rowEnd      = pattern.New(`\\\\(\[[^\]]*\])?[ \t]*\n?`)
	siunitx     = pattern.New(`\\num\{([^{}]*)\}`)
	alignedSign = pattern.New(`&\s*=`)
)

// withoutLaTeX leaves of a LaTeX table its rows, one a line, with & between the cells.
func withoutLaTeX(text string) string {
	if !tabularMark().MatchString(text) {
		return text
	}
	text = tabularDecoration().ReplaceAllString(text, "")
	text = siunitx().ReplaceAllString(text, "$1")
	text = alignedSign().ReplaceAllString(text, "=")
	return rowEnd().ReplaceAllString(text, "\n")
}
