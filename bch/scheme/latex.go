package scheme

import "regexp"

var (
	tabularMark = regexp.MustCompile(`\\\\|\\begin\{|\\hline|\$.*&|&.*\$`)
	// tabularDecoration matches what a LaTeX table holds besides its cells.
	tabularDecoration = regexp.MustCompile(`(?m)%.*$|\\caption\{.*\}|\\begin\{(tabular|array)\}(\{([^{}]|\{[^{}]*\})*\})?|` +
		`\\(begin|end|label|cline|cmidrule|[hv]?phantom)\{[^{}]*\}(\[\w*!?\])?|\\(hline|toprule|midrule|bottomrule|centering|small)\b|\$`)
	rowEnd      = regexp.MustCompile(`\\\\(\[[^\]]*\])?[ \t]*\n?`)
	siunitx     = regexp.MustCompile(`\\num\{([^{}]*)\}`)
	alignedSign = regexp.MustCompile(`&\s*=`)
)

// withoutLaTeX leaves of a LaTeX table its rows, one a line, with & between the cells.
func withoutLaTeX(text string) string {
	if !tabularMark.MatchString(text) {
		return text
	}
	text = tabularDecoration.ReplaceAllString(text, "")
	text = siunitx.ReplaceAllString(text, "$1")
	text = alignedSign.ReplaceAllString(text, "=")
	return rowEnd.ReplaceAllString(text, "\n")
}
