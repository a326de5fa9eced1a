package render

import (
	"html"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

var (
	latexToken = pattern.New(`\\[a-zA-Z]+|\\.|\d+(?:\.\d+)?|'+|\S`)
	latexSigns = map[string]string{
		`\cdot`: "·", `\times`: "×", `\nabla`: "∇", `\partial`: "∂", `\|`: "‖",
		`\{`: "{", `\}`: "}", `\top`: "⊤", `\_`: "_",
		`\langle`: "⟨", `\rangle`: "⟩", `\ldots`: "…", "-": "−",
	}
)

// MathML translates what the notation LaTeX prints. Every text in it is escaped.
func MathML(latex string) string {
	t := &translator{tokens: latexToken().FindAllString(latex, -1)}
	return t.row("")
}

// translator is a recursive descent over the tokens that are left.
type translator struct{ tokens []string }

func (t *translator) accept(token string) bool {
	if len(t.tokens) == 0 || t.tokens[0] != token {
		return false
	}
	t.tokens = t.tokens[1:]
	return true
}

func element(name, attributes, content string) string {
	return "<" + name + attributes + ">" + content + "</" + name + ">"
}

// row translates up to the closing token, and takes that too.
func (t *translator) row(closing string) string {
	var row strings.Builder
	for len(t.tokens) > 0 && !t.accept(closing) {
		base := t.atom()
		for isScripted := true; isScripted && len(t.tokens) > 0; {
			switch {
			case t.tokens[0][0] == '\'':
				base = element("mrow", "", base+t.atom())
			case t.accept("^"):
				base = element("msup", "", base+t.atom())
			case t.accept("_"):
				base = element("msub", "", base+t.atom())
			default:
				isScripted = false
			}
		}
		row.WriteString(base)
	}
	return element("mrow", "", row.String())
}

// word returns the plain text of the next group.
func (t *translator) word() (text string) {
	t.accept("{")
	for len(t.tokens) > 0 && !t.accept("}") {
		text += strings.TrimPrefix(t.tokens[0], `\`)
		t.tokens = t.tokens[1:]
	}
	return html.EscapeString(text)
}

// atom translates one token, with the groups that it takes.
func (t *translator) atom() string {
	if len(t.tokens) == 0 {
		return element("mrow", "", "")
	}
	token := t.tokens[0]
	t.tokens = t.tokens[1:]
	switch token {
	case "{":
		return t.row("}")
	case `\frac`:
		return element("mfrac", "", t.atom()+t.atom())
	case `\sqrt`:
		if t.accept("[") {
			index := t.row("]")
			return element("mroot", "", t.atom()+index)
		}
		return element("msqrt", "", t.atom())
	case `\tilde`:
		// As an accent it would sink into the letter in a font without a table for mathematics.
		return element("mover", ` accent="false"`, t.atom()+element("mo", ` stretchy="false"`, "∼"))
	case `\left`:
		return element("mrow", "", t.atom()+t.row(`\right`)+t.atom())
	case `\mathit`, `\mathrm`, `\operatorname`:
		return element("mi", "", t.word())
	case `\,`:
		return element("mspace", ` width="0.17em"`, "")
	}
	return leaf(token)
}

// leaf translates a number, a name or a sign.
func leaf(token string) string {
	name := strings.TrimPrefix(token, `\`)
	if sign, ok := latexSigns[token]; ok {
		name = sign
	} else if letter, ok := syntax.GreekLetter(name); ok {
		name = string(letter)
	}
	switch first := []rune(name + " ")[0]; {
	case first == '\'':
		return element("mo", ` lspace="0" rspace="0"`, strings.Repeat("′", len(name)))
	case unicode.IsDigit(first):
		return element("mn", "", name)
	case unicode.IsLetter(first):
		return element("mi", "", html.EscapeString(name))
	case first == '+' || first == '−' || first == '=':
		return element("mo", ` form="infix"`, name)
	}
	return element("mo", ` stretchy="false" lspace="0" rspace="0"`, html.EscapeString(name))
}
