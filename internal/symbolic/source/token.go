package source

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Kind is the form of a token.
type Kind uint8

// The forms of a token.
const (
	Word   Kind = iota // a name with its digits and underscores, or a LaTeX command
	Number             // without its sign; a suffix such as the f of 0.5f is the next token
	Symbol             // an operator, a separator, or a bracket that has no partner
	Quoted             // Text is what stands between the quotes
	Group              // Text is the opening bracket
	Break              // the end of a line, or LaTeX's \\
)

// Token is one piece of a text. A caller may put a token of its own in the place of others: see As.
type Token struct {
	Kind Kind
	// InLaTeX is set after a $ or a \begin, from where letters side by side are a product.
	InLaTeX bool
	Text    string
	// Gap is the white space before the token.
	Gap    string
	Place  fault.Place
	Inside Tokens // of a Group
}

// Is reports whether the token is a word or a symbol with one of these texts.
func (t Token) Is(texts ...string) bool {
	return (t.Kind == Word || t.Kind == Symbol) && slices.Contains(texts, t.Text)
}

// IsGroup reports whether the token is a group that opens with one of these brackets.
func (t Token) IsGroup(brackets string) bool {
	return t.Kind == Group && strings.Contains(brackets, t.Text)
}

// IsAttached reports whether no space stands before the token.
func (t Token) IsAttached() bool { return t.Gap == "" }

// IsOperator reports whether the token is a sign of arithmetic, which needs an operand after it.
func (t Token) IsOperator() bool {
	return t.Is("+", "-", "−", "–", "*", "/", "^", "**", "//", "·", "×", "@", `\cdot`, `\times`)
}

// IsSign reports whether the token is a plus or a minus.
func (t Token) IsSign() bool { return t.Is("+", "-", "−", "–") }

// IsPlainWord reports whether the token is a word and no LaTeX command.
func (t Token) IsPlainWord() bool { return t.Kind == Word && t.Text[0] != '\\' }

// Unquoted returns the tokens between the quotes.
func (t Token) Unquoted() Tokens {
	inside := t.Place
	inside.Start++
	inside.End--
	return scan(inside, false).Tokens
}

// Tokens is a run of tokens.
type Tokens []Token

// At returns the token with this index. Outside the run that is a Break, so that a caller may look ahead freely.
func (ts Tokens) At(i int) Token {
	if i < 0 || i >= len(ts) {
		return Token{Kind: Break}
	}
	return ts[i]
}

// Last is At for the last token.
func (ts Tokens) Last() Token { return ts.At(len(ts) - 1) }

// Place covers all the tokens. It is the zero Place if there are none.
func (ts Tokens) Place() fault.Place {
	if len(ts) == 0 {
		return fault.Place{}
	}
	place := ts[0].Place
	for _, t := range ts[1:] {
		place.Start, place.End = min(place.Start, t.Place.Start), max(place.End, t.Place.End)
	}
	return place
}

// As returns one token that stands for all of these, as the word v does for self.v. Its text may be a whole formula.
func (ts Tokens) As(kind Kind, text string) Token {
	return Token{Kind: kind, InLaTeX: ts[0].InLaTeX, Text: text, Gap: ts[0].Gap, Place: ts.Place()}
}

// InBrackets returns the tokens as one operand.
func (ts Tokens) InBrackets() Token {
	group := ts.As(Group, "(")
	group.Inside = slices.Clone(ts)
	group.Inside[0].Gap = ""
	return group
}

// Index returns the position of the first of these words or symbols outside all brackets, or −1.
func (ts Tokens) Index(texts ...string) int {
	return slices.IndexFunc(ts, func(t Token) bool { return t.Is(texts...) })
}

// Split cuts at these symbols outside all brackets. It keeps the empty parts, and trims the line breaks of each.
func (ts Tokens) Split(marks ...string) []Tokens {
	return ts.splitFunc(func(t Token) bool { return t.Is(marks...) })
}

// Items is Split at commas, of which the last may have nothing after it. Any other empty item is refused.
func (ts Tokens) Items() []Tokens {
	items := ts.Split(",")
	if len(items[len(items)-1]) == 0 {
		items = items[:len(items)-1]
	}
	if slices.ContainsFunc(items, func(item Tokens) bool { return len(item) == 0 }) {
		ts.Place().Raisef("nothing stands before one of these commas")
	}
	return items
}

// Lines cuts at the line breaks outside all brackets, and leaves out the empty lines.
func (ts Tokens) Lines() []Tokens {
	lines := ts.splitFunc(func(t Token) bool { return t.Kind == Break })
	return slices.DeleteFunc(lines, func(line Tokens) bool { return len(line) == 0 })
}

func (ts Tokens) splitFunc(isMark func(Token) bool) (parts []Tokens) {
	start := 0
	for i, t := range ts {
		if isMark(t) {
			parts = append(parts, ts[start:i:i].Trimmed())
			start = i + 1
		}
	}
	return append(parts, ts[start:].Trimmed())
}

// Trimmed returns the tokens without the line breaks at both ends.
func (ts Tokens) Trimmed() Tokens {
	for len(ts) > 0 && ts[0].Kind == Break {
		ts = ts[1:]
	}
	for len(ts) > 0 && ts.Last().Kind == Break {
		ts = ts[:len(ts)-1]
	}
	return slices.Clip(ts)
}

// Operands cuts at the spaces of 1 -2 3, as MATLAB does, and not at those of 1 - 2.
func (ts Tokens) Operands() []Tokens {
	return ts.cutBefore(func(i int) bool {
		isSign := ts[i].IsSign() && i+1 < len(ts) && ts[i+1].IsAttached()
		return !ts[i].IsAttached() && !ts[i-1].IsOperator() && (isSign || !ts[i].IsOperator())
	})
}

// Fields cuts at every space.
func (ts Tokens) Fields() []Tokens {
	return ts.cutBefore(func(i int) bool { return !ts[i].IsAttached() })
}

func (ts Tokens) cutBefore(startsPart func(i int) bool) (parts []Tokens) {
	start := 0
	for i := 1; i <= len(ts); i++ {
		if i == len(ts) || startsPart(i) {
			parts = append(parts, ts[start:i:i])
			start = i
		}
	}
	return parts
}

// Walk visits every token, also those within brackets.
func (ts Tokens) Walk(visit func(Token)) {
	for _, t := range ts {
		visit(t)
		t.Inside.Walk(visit)
	}
}

// Holds reports whether any token is such, also within brackets.
func (ts Tokens) Holds(such func(Token) bool) bool {
	return slices.ContainsFunc(ts, func(t Token) bool { return such(t) || t.Inside.Holds(such) })
}

// Rewrite returns the tokens with some runs replaced, from the left and within all brackets. The function looks at the
// tokens from the index i on, and returns what stands for how many of them. For 0 the token at i stays.
func (ts Tokens) Rewrite(replace func(ts Tokens, i int) (with Tokens, count int)) Tokens {
	rewritten := make(Tokens, 0, len(ts))
	for i := 0; i < len(ts); {
		with, count := replace(ts, i)
		if count > 0 {
			rewritten = append(rewritten, with...)
			i += count
			continue
		}
		t := ts[i]
		if t.Kind == Group {
			t.Inside = t.Inside.Rewrite(replace)
		}
		rewritten = append(rewritten, t)
		i++
	}
	return rewritten
}

// Path returns the words of a dotted name such as np.array or std::sqrt that starts at i, and its number of tokens.
func (ts Tokens) Path(i int) (words []string, count int) {
	for at := i; ts.At(at).Kind == Word; at += 2 {
		words = append(words, ts[at].Text)
		count = at + 1 - i
		dot, next := ts.At(at+1), ts.At(at+2)
		if !dot.Is(".", "::") || !dot.IsAttached() || !next.IsAttached() {
			break
		}
	}
	return words, count
}
