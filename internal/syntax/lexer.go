package syntax

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/limit"
)

// Tokens that are no single character. Every other token's kind is its operator.
const (
	endToken rune = -iota - 1
	numberToken
	nameToken
	fractionToken // \frac
)

type token struct {
	kind       rune
	text       string // of a name or a number; of ∇ and ∂, the subscript
	start, end int
	spaced     bool // white space stands before it
}

// lexer reads one token at a time, so that a refusal never waits for the whole input.
type lexer struct {
	source  string
	at, end int
	start   int
	spaced  bool
	queue   []token // one piece of input may stand for several tokens: ² is ^ ( 2 )
}

// operators maps each spelling of an operator to the tokens that it stands for.
var operators = map[rune]string{
	'+': "+", '-': "-", '−': "-", '–': "-", '‐': "-", '‑': "-", '‒': "-", '*': "*", '×': "*", '∗': "*",
	'/': "/", '÷': "/", '∕': "/", '⁄': "/", '·': ".", '⋅': ".", '∙': ".", '•': ".", '.': ".", '@': ".",
	'^': "^", '(': "(", ')': ")", '[': "[", ']': "]", '{': "{", '}': "}", ',': ",", '=': "=",
	'|': "|", '∣': "|", '‖': "|", '∥': "|", '√': "√", '∛': "∛",
	'\'': "'", '′': "'", '’': "'", '″': "''", '‴': "'''", '⁗': "''''",
}

const (
	superscripts     = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾"
	superscriptPlain = "0123456789+-()"
)

var (
	numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)(([eE]|\*\^)(\+|-|−)?\d+)?`)
	modulePattern = regexp.MustCompile(`^(np|numpy|jnp|math|sp|sym|sympy|torch|mp|mpmath)\.(linalg\.)?[A-Za-z]`)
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
	rest := l.rest()
	taken := rest[:len(rest)-len(strings.TrimLeftFunc(rest, accept))]
	l.at += len(taken)
	return taken
}

func (l *lexer) emit(kind rune, text string) {
	l.queue = append(l.queue, token{kind: kind, text: text, start: l.start, end: l.at, spaced: l.spaced})
	l.spaced = false
}

func (l *lexer) emitOperators(kinds string) {
	for _, kind := range kinds {
		l.emit(kind, "")
	}
}

// peek returns the token n places ahead.
func (l *lexer) peek(n int) token {
	for len(l.queue) <= n {
		l.scan()
	}
	return l.queue[n]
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
	case isLetter(r) || r == '_':
		l.scanName()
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

func (l *lexer) scanNumber() {
	text := l.take(isDigit)
	if rest := l.rest(); rest != "" && strings.ContainsRune(".eE*", rune(rest[0])) && (rest[0] != '*' || strings.HasPrefix(rest, "*^")) {
		l.at = l.start
		text = numberPattern.FindString(l.rest())
		l.at += len(text)
	}
	if strings.HasPrefix(l.rest(), ".") {
		l.place(l.start, l.at+1).Raisef("malformed number")
	}
	l.emit(numberToken, text)
}

func (l *lexer) scanName() {
	word := func(r rune) bool { return isLetter(r) || isDigit(r) }
	name := l.take(word)
	if strings.HasPrefix(l.rest(), ".") {
		if prefix := modulePattern.FindString(l.source[l.start:l.end]); prefix != "" {
			l.at = l.start + len(prefix) - 1
			name = l.take(word)
		}
	}
	l.emitName(name)
}

// emitName emits a name together with the subscripts that follow it.
func (l *lexer) emitName(name string) {
	l.emit(nameToken, canonicalName(name+l.subscripts()))
}

func (l *lexer) subscripts() string {
	var text strings.Builder
	for l.subscript(&text) {
	}
	return text.String()
}

func (l *lexer) subscript(text *strings.Builder) bool {
	r, size := utf8.DecodeRuneInString(l.rest())
	switch {
	case '₀' <= r && r <= '₉':
		l.at += size
		text.WriteRune(r - '₀' + '0')
	case l.skip("_{"):
		text.WriteString("_" + l.braced())
	case l.skip("_"):
		text.WriteString("_" + l.take(func(r rune) bool { return isLetter(r) || isDigit(r) }))
	default:
		return false
	}
	return true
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
	// Compatibility forms cover italic letters, full-width signs, µ and ½.
	plain := norm.NFKC.String(string(r))
	first, size := utf8.DecodeRuneInString(plain)
	switch numerator, denominator, isFraction := strings.Cut(plain, "⁄"); {
	case operators[r] != "":
		l.emitOperators(operators[r])
	case r == 'ᵀ':
		l.emit('^', "")
		l.emit(nameToken, "T")
	case first == '∇':
		l.emitGradient()
	case first == '∂':
		l.emitPartial()
	case isFraction && denominator != "":
		l.emit('(', "")
		l.emit(numberToken, numerator)
		l.emit('/', "")
		l.emit(numberToken, denominator)
		l.emit(')', "")
	case greekName[first] != "":
		l.emitName(greekName[first] + l.take(isDigit))
	case size == len(plain) && isLetter(first) && !unicode.Is(unicode.Lm, r):
		l.emitName(plain)
	case size == len(plain) && operators[first] != "" && r >= 0xff00:
		l.emitOperators(operators[first])
	default:
		l.place(l.start, l.at).Raisef("unexpected character %q", r)
	}
}

func (l *lexer) emitGradient() {
	l.emit('∇', canonicalName(strings.TrimPrefix(l.subscripts(), "_")))
}

func (l *lexer) emitPartial() {
	slot := l.take(isDigit)
	if slot == "" {
		slot = strings.TrimPrefix(l.subscripts(), "_")
	}
	l.emit('∂', canonicalName(slot))
}

var exponentMarks = strings.NewReplacer("*^", "e", "E", "e", "−", "-")

// number gives a literal its exact value, and counts the digits of a decimal.
func number(text string, place fault.Place) *Node {
	node := &Node{Kind: Number, Place: place}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		node.Value = new(big.Rat).SetInt64(n)
		return node
	}
	mantissa, exponentText, scientific := strings.Cut(exponentMarks.Replace(text), "e")
	exponent := 0
	if scientific {
		var err error
		if exponent, err = strconv.Atoi(exponentText); err != nil || exponent > limit.Exponent || exponent < -limit.Exponent {
			place.Raisef("the exponent exceeds the limit of %d", limit.Exponent)
		}
	}
	if len(mantissa) > limit.Exponent {
		place.Raisef("the number exceeds the limit of %d digits", limit.Exponent)
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	node.Value, _ = new(big.Rat).SetString("0" + whole + "." + fraction + "e" + strconv.Itoa(exponent))
	if node.Places = len(fraction) - exponent; node.Places > 0 {
		node.Digits = len(strings.TrimLeft(whole+fraction, "0"))
	}
	return node
}
