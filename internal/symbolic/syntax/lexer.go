package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Tokens that are no single character. Every other token's kind is its operator.
const (
	endToken rune = -iota - 1
	numberToken
	nameToken
	fractionToken  // \frac
	imaginaryToken // 0.13i
	dotToken       // the accent of a time derivative
)

type token struct {
	kind       rune
	text       string // of a name or a number; of ∇, ∂ and _, the subscript
	spelling   string // see Node.Spelling
	doubt      string // a warning, for when the token is taken at face value
	start, end int
	spaced     bool // white space stands before it
}

// lexer reads one token at a time, so that a refusal never waits for the whole input.
type lexer struct {
	Dialect
	source        string
	isLaTeX       bool
	hasSubscripts bool // without any, no name needs to look past its power
	at, end       int
	queue         []token // one piece of input may stand for several tokens: ² is ^ { 2 }

	// These describe the token to come.
	start    int
	spaced   bool
	spelling string
	doubt    string

	previous   rune           // the kind of the token emitted last
	taken      [2]int         // a subscript after a power, which its name has read already
	lettered   int            // up to here each letter is a name of its own
	indices    map[string]int // of the sums that are being read
	isSkipping bool           // the summand of an empty sum, whose subscripts mean nothing
	ofBodies   string         // those of them that run over the particles
}

func newLexer(place fault.Place, d Dialect) lexer {
	l := lexer{Dialect: d, source: place.Source, at: place.Start, end: place.End, indices: d.Indices}
	text := l.rest()
	l.isLaTeX = hasLaTeXMark(text)
	l.hasSubscripts = strings.Contains(text, "_") || strings.ContainsFunc(text, isLowDigit)
	return l
}

// operators maps each spelling of an operator to the tokens that it stands for.
var operators = map[rune]string{
	'+': "+", '-': "-", '−': "-", '–': "-", '‐': "-", '‑': "-", '‒': "-", '*': "*", '⟨': "<", '⟩': ">", '∗': "*",
	'/': "/", '÷': "/", '∕': "/", '⁄': "/", '·': ".", '⋅': ".", '∙': ".", '•': ".", '.': ".", '@': ".",
	'^': "^", '(': "(", ')': ")", '[': "[", ']': "]", '{': "{", '}': "}", ',': ",", '=': "=",
	'|': "|", '∣': "|", '‖': "|", '∥': "|", '√': "√", '∛': "∛",
	'\'': "'", '′': "'", '’': "'", '″': "''", '‴': "'''", '⁗': "''''",
}

const (
	superscripts     = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾"
	superscriptPlain = "0123456789+-()"
)

func (l *lexer) place(start, end int) fault.Place {
	return fault.Place{Source: l.source, Start: start, End: end}
}

func (l *lexer) rest() string { return l.source[l.at:l.end] }

func (l *lexer) skip(prefix string) bool {
	found := strings.HasPrefix(l.rest(), prefix)
	if found {
		l.at += len(prefix)
	}
	return found
}

func (l *lexer) take(accept func(rune) bool) string {
	taken := leading(l.rest(), accept)
	l.at += len(taken)
	return taken
}

// leading returns the longest start of a text whose characters are all accepted.
func leading(text string, accept func(rune) bool) string {
	return text[:len(text)-len(strings.TrimLeftFunc(text, accept))]
}

// atWord returns the one of the words that stands next and is not the start of a longer name, or "".
func (l *lexer) atWord(words ...string) string {
	if word := leading(l.rest(), isNameRune); slices.Contains(words, word) {
		return word
	}
	return ""
}

func (l *lexer) emit(kind rune, text string) {
	l.queue = append(l.queue, token{
		kind: kind, text: text, spelling: l.spelling, doubt: l.doubt, start: l.start, end: l.at, spaced: l.spaced,
	})
	l.spaced, l.spelling, l.doubt, l.previous = false, "", "", kind
}

func (l *lexer) emitOperators(kinds string) {
	for _, kind := range kinds {
		l.emit(kind, "")
	}
}

// peek returns the token n places ahead.
func (l *lexer) peek(n int) token {
	l.kindAhead(n)
	return l.queue[n]
}

// kindAhead is peek(n).kind without a copy of the token: the parser asks it many times for each.
func (l *lexer) kindAhead(n int) rune {
	for len(l.queue) <= n {
		l.scan()
	}
	return l.queue[n].kind
}

func (l *lexer) next() token {
	t := l.peek(0)
	l.queue = l.queue[:copy(l.queue, l.queue[1:])]
	return t
}

// IsBlank reports whether r is white space, visible or not.
func IsBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

func isDigit(r rune) bool  { return '0' <= r && r <= '9' }
func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func (l *lexer) scan() {
	if l.at == l.taken[0] {
		l.at = l.taken[1]
	}
	l.start = l.at
	r, size := utf8.DecodeRuneInString(l.rest())
	switch {
	case size == 0:
		l.emit(endToken, "")
	case IsBlank(r) || r == '$' || r == '~' || r == '&':
		l.at += size
		l.spaced = l.spaced || !unicode.Is(unicode.Cf, r)
	case isDigit(r) || r == '.' && len(l.rest()) > 1 && isDigit(rune(l.rest()[1])):
		l.scanNumber()
	case r == 'b' && l.Literals && l.scanQuotedNumber():
	case l.atLooseSubscript(r):
		l.emit('_', l.subscriptText())
	case isLetter(r) || r == '_':
		l.scanName()
	case l.Literals && l.skip("//"):
		l.emit('/', "")
	case r == '.' && l.scanTranspose():
	case r == '{' && l.isLaTeX && l.scanOldFont():
	case r == '×':
		l.at += size
		l.emit('*', crossSign)
	case r == '\\':
		l.scanCommand()
	case l.skip("**"):
		l.emit('^', "")
	case l.skip("=="):
		l.emit('=', "")
	case strings.ContainsRune(superscripts, r):
		l.scanSuperscript()
	default:
		l.at += size
		l.scanSymbol(r)
	}
}

func (l *lexer) scanSuperscript() {
	var plain []byte
	for _, r := range l.take(func(r rune) bool { return strings.ContainsRune(superscripts, r) }) {
		before, _, _ := strings.Cut(superscripts, string(r))
		plain = append(plain, superscriptPlain[utf8.RuneCountInString(before)])
	}
	l.emitOperators("^{")
	for text := string(plain); text != ""; {
		if rest := strings.TrimLeftFunc(text, isDigit); rest != text {
			l.emit(numberToken, text[:len(text)-len(rest)])
			text = rest
		} else {
			l.emit(rune(text[0]), "")
			text = text[1:]
		}
	}
	l.emitOperators("}")
}

func (l *lexer) scanSymbol(r rune) {
	const firstFullWidth = 0xff00
	// Compatibility forms cover italic letters, full-width signs, µ and ½.
	plain := norm.NFKC.String(string(r))
	first, size := utf8.DecodeRuneInString(plain)
	numerator, denominator, isFraction := vulgarFraction(r)
	decomposed := []rune(norm.NFD.String(plain))
	switch {
	case r == '∑':
		l.emit('∑', "")
	case r == '∏':
		l.emit('∏', "")
	case operators[r] != "":
		l.emitOperators(operators[r])
	case r == 'ᵀ':
		l.emit('^', "")
		l.emit(nameToken, "T")
	case first == '∇':
		l.emit('∇', l.variable())
	case first == '∂':
		l.emitPartial()
	case isFraction:
		l.emitFraction(numerator, denominator)
	case r == 'ϖ':
		l.emitName("varpi")
	case r == 'ℏ' || r == 'ħ':
		l.emitName("hbar")
	case r == 'ℓ':
		l.emitName("ell")
	case len(decomposed) == 2 && isLetter(decomposed[0]) && accentMarks[decomposed[1]] != "":
		l.emitAccented(string(decomposed[0]), accentMarks[decomposed[1]])
	case greekName[first] != "":
		const endOfGreek = 0x400 // the italic forms lie beyond
		if r < endOfGreek {
			l.spelling = string(r)
		}
		l.emitName(greekName[first] + l.take(isDigit))
	case size == len(plain) && isLetter(first) && !unicode.Is(unicode.Lm, r):
		l.emitName(plain)
	case size == len(plain) && operators[first] != "" && r >= firstFullWidth:
		l.emitOperators(operators[first])
	default:
		l.place(l.start, l.at).Raisef("unexpected character %q", r)
	}
}

// crossSign marks a product that is written with ×.
const crossSign = "×"

// scanTranspose reads the .T of x.T @ p, and reports whether that stands here.
func (l *lexer) scanTranspose() bool {
	after, ok := strings.CutPrefix(l.rest(), ".T")
	if !ok || !strings.HasPrefix(strings.TrimLeftFunc(after, IsBlank), "@") {
		return false
	}
	l.at += len(".T")
	return true
}

func (l *lexer) emitPartial() {
	slot := l.take(isDigit)
	if slot == "" {
		slot = l.variable()
	}
	l.emit('∂', slot)
}
