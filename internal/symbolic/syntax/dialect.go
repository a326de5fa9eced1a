package syntax

import "strings"

// Dialect holds what a reader must know beyond the text. The zero value reads a formula on its own.
type Dialect struct {
	// Literals admits numbers as programs write them: 0.5D0, 0.5f, big"0.5", 7//24 and 0.13i.
	Literals bool
	// Known reports the names that have a meaning already. Such a name is never
	// split into letters, nor taken for the suffix of a number.
	Known func(name string) bool
	// Rename gives a typed name the one that it has inside.
	Rename func(name string) string
	// Count returns the whole number that a name is set to, for the range of a sum.
	Count func(name string) (int, bool)
	// Particles is their number, over which a sum with no range runs. With them x_2 is a particle, and no longer x2.
	Particles int
	// Indices holds the values of those of the sums around the text, if it is the body of a setting.
	Indices map[string]int
	// Formals names the arguments of the function whose body the text is.
	Formals []string
	// LoopsFrom, unless it is 0, is the number of summands from which a sum is kept as a Loop.
	LoopsFrom int
	// LinesAreSummands adds two complete terms on two lines, as lists of operators mean them.
	LinesAreSummands bool
	// KeepsCross gives a product written with × the operator Cross, which the caller must resolve.
	KeepsCross bool
	// DerivativesTakePoints reads the bracket of dU/dx (y) as the point at which it is taken, and not as a factor.
	DerivativesTakePoints bool
}

func (d Dialect) knows(name string) bool { return d.Known != nil && d.Known(name) }

func (d Dialect) rename(name string) string {
	if d.Rename == nil {
		return name
	}
	return d.Rename(name)
}

// hasLaTeXMark reports whether a text holds what only LaTeX has. Mathematica's \[Gamma] is no such mark.
func hasLaTeXMark(text string) bool {
	if strings.Contains(text, "$") || strings.Contains(text, "^{") || strings.Contains(text, "_{") {
		return true
	}
	for {
		_, text, _ = strings.Cut(text, `\`)
		if text == "" {
			return false
		}
		if next := rune(text[0]); isLetter(next) || strings.ContainsRune("|,;!{", next) {
			return true
		}
	}
}
