package syntax

import (
	"fmt"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

var (
	// A group of digits follows _ in programs and \, in LaTeX.
	numberPattern = pattern.New(`^(\d+(_\d{3})*(\.(\d+(_\d{3}|\\,\d+)*)?)?|\.\d+(_\d{3}|\\,\d+)*)` +
		`(([eE]|\*\^)(\+|-|−)?\d+)?`)
	quotedNumber = pattern.New(`^big"([-+]?)([\d.]+(?:[eE][-+]?\d+)?)"`)
	hexadecimal  = pattern.New(`^0[xX][\da-fA-F]+(\.[\da-fA-F]*)?[pP][-+]?\d+`)
	uncertainty  = pattern.New(`^\(([\d.]+)\)([eE][-+]?\d+)?`)
	digitGroups  = strings.NewReplacer("_", "", `\,`, "")
)

// These end a literal in some language.
var (
	typeSuffixes      = []string{"f32", "f64", "f", "F", "L", "d", "D"}
	imaginarySuffixes = []string{"im", "i", "j"}
	// foreignSuffixes are flagged in a formula, where they are factors.
	foreignSuffixes = []string{"im", "i", "j", "I", "J", "f32", "f64"}
)

// otherExponent returns the exponent that stands next as Fortran writes it, with D or Q, or as Julia's Float32
// does, with f.
func (l *lexer) otherExponent() (letter, power string) {
	rest := l.rest()
	if !strings.ContainsRune("dDqQf", rune(rest[0])) {
		return "", ""
	}
	sign := leading(rest[1:], func(r rune) bool { return r == '+' || r == '-' || r == '−' })
	digits := leading(rest[1+len(sign):], isDigit)
	if digits == "" || utf8.RuneCountInString(sign) > 1 {
		return "", ""
	}
	return rest[:1], sign + digits
}

// kindSuffix returns Fortran's _dp or _8 if that stands next, or "".
func (l *lexer) kindSuffix() string {
	if word := leading(l.rest(), isNameRune); len(word) > 1 && word[0] == '_' && isLetter(rune(word[1])) {
		return word
	}
	return l.atWord("_4", "_8", "_16")
}

// scanHexadecimal reads C's 0x1.8p-1 as the shortest decimal of that float, and reports whether one stands here.
func (l *lexer) scanHexadecimal() bool {
	if !strings.HasPrefix(l.rest(), "0x") && !strings.HasPrefix(l.rest(), "0X") {
		return false
	}
	literal := hexadecimal().FindString(l.rest())
	value, err := strconv.ParseFloat(literal, 64)
	if err != nil {
		return false
	}
	l.at += len(literal)
	l.at += len(l.atWord(typeSuffixes...))
	l.emit(numberToken, strconv.FormatFloat(value, 'f', -1, 64))
	return true
}

func (l *lexer) scanNumber() {
	if l.scanHexadecimal() {
		return
	}
	text := l.take(isDigit)
	if rest := l.rest(); rest != "" && strings.ContainsRune(".eE_", rune(rest[0])) || strings.HasPrefix(rest, "*^") {
		l.at = l.start
		text = numberPattern().FindString(l.rest())
		l.at += len(text)
	}
	if strings.HasPrefix(l.rest(), ".") || strings.Contains(text, "_") && l.take(isDigit) != "" {
		l.place(l.start, min(l.end, l.at+1)).Raisef("malformed number")
	}
	text = l.withoutUncertainty(digitGroups.Replace(text))
	if r, _ := utf8.DecodeRuneInString(l.rest()); isLetter(r) || r == '_' {
		l.emitSuffixed(text)
	} else if !l.emitMixedNumber(text) {
		l.emit(numberToken, text)
	}
}

// withoutUncertainty passes over the (15) of 6.67430(15)e-11, and returns the number with its exponent.
func (l *lexer) withoutUncertainty(text string) string {
	if !strings.HasPrefix(l.rest(), "(") || l.previous == '^' {
		return text
	}
	match := uncertainty().FindStringSubmatch(l.rest())
	switch {
	case match == nil:
	case strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") && isWhole(match[1]):
		l.at += len(match[0])
		text += match[2]
		l.doubt = fmt.Sprintf("read as %s, without the uncertainty (%s); write * for a product", text, match[1])
	default:
		l.doubt = fmt.Sprintf("read as %s times %s, and not as a number with its uncertainty", text, match[1])
	}
	return text
}

// emitSuffixed emits a number on which a letter follows. That may belong to the literal, or be a factor.
func (l *lexer) emitSuffixed(text string) {
	isDecimal := strings.ContainsAny(text, ".eE")
	letter, power := l.otherExponent()
	exponent := letter + power
	switch {
	case exponent == "" || strings.ContainsAny(text, "eE") || l.knows(letter) || l.knows(exponent):
	case exponent == "f32" || exponent == "f64":
	case l.Literals:
		l.at += len(exponent)
		text += "e" + power
		isDecimal = true
	case isDecimal && strings.EqualFold(letter, "d"):
		l.doubt = fmt.Sprintf("read as %s times a parameter; for Fortran's exponent write %[1]se%s", text, power)
	}

	if kind := l.kindSuffix(); kind != "" && (isDecimal || isLetter(rune(kind[1]))) {
		l.at += len(kind)
	} else if suffix := l.literalSuffix(typeSuffixes); suffix != "" && isDecimal {
		l.at += len(suffix)
		l.doubt = fmt.Sprintf("read as the number %s; write %[1]s*%s for a product", text, suffix)
	} else if suffix := l.literalSuffix(imaginarySuffixes); suffix != "" {
		l.at += len(suffix)
		l.emit(imaginaryToken, text)
		return
	} else if suffix := l.atWord(foreignSuffixes...); suffix != "" &&
		!l.Literals && !l.knows(suffix) && !l.isIndex(suffix) {
		l.doubt = fmt.Sprintf("read as %s times a parameter %s, not as an imaginary or a typed number: "+
			"terms are real; write %[1]s*%s for a product", text, suffix)
	}
	l.emit(numberToken, text)
}

// literalSuffix returns the suffix that stands next, unless it is in use as a name.
func (l *lexer) literalSuffix(forms []string) string {
	suffix := l.atWord(forms...)
	after := l.rest()[len(suffix):]
	if !l.Literals || l.knows(suffix) || strings.HasPrefix(after, "(") || strings.HasPrefix(after, "^") {
		return ""
	}
	return suffix
}

// vulgarFraction returns the two parts of a character such as ½.
func vulgarFraction(r rune) (numerator, denominator string, ok bool) {
	if r < utf8.RuneSelf {
		return "", "", false
	}
	numerator, denominator, ok = strings.Cut(norm.NFKC.String(string(r)), "⁄")
	return numerator, denominator, ok && numerator != "" && denominator != ""
}

// emitMixedNumber emits 1½ as (1 + 1/2), and reports whether such a fraction follows the number.
func (l *lexer) emitMixedNumber(whole string) bool {
	rest := strings.TrimLeftFunc(l.rest(), IsBlank)
	r, size := utf8.DecodeRuneInString(rest)
	numerator, denominator, ok := vulgarFraction(r)
	if !ok || l.previous == '^' || strings.Contains(whole, ".") {
		return false
	}
	l.at = l.end - len(rest) + size
	l.emit('{', "")
	l.emit(numberToken, whole)
	l.emit('+', "")
	l.emitFraction(numerator, denominator)
	l.emit('}', "")
	return true
}

func (l *lexer) emitFraction(numerator, denominator string) {
	l.emit('{', "")
	l.emit(numberToken, numerator)
	l.emit('/', "")
	l.emit(numberToken, denominator)
	l.emit('}', "")
}

// scanQuotedNumber reads Julia's big"0.5", and reports whether that stands here.
func (l *lexer) scanQuotedNumber() bool {
	match := quotedNumber().FindStringSubmatch(l.rest())
	if match == nil || numberPattern().FindString(match[2]) != match[2] {
		return false
	}
	l.at += len(match[0])
	l.emitOperators("{" + match[1])
	l.emit(numberToken, match[2])
	l.emitOperators("}")
	return true
}

var exponentMarks = strings.NewReplacer("*^", "e", "E", "e", "−", "-")

// number gives a literal its exact value, and counts the digits of a decimal.
func number(text string, place fault.Place) *Node {
	node := &Node{Kind: Number, Place: place}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		node.Value = new(big.Rat).SetInt64(n)
		return node
	}
	if strings.ContainsAny(text, "*E−") {
		text = exponentMarks.Replace(text)
	}
	mantissa, exponentText, scientific := strings.Cut(text, "e")
	exponent := 0
	if scientific {
		var err error
		exponent, err = strconv.Atoi(exponentText)
		if err != nil || exponent > limit.Exponent || exponent < -limit.Exponent {
			place.Raisef("the exponent exceeds the limit of %d", limit.Exponent)
		}
	}
	if len(mantissa) > limit.Exponent {
		place.Raisef("the number exceeds the limit of %d digits", limit.Exponent)
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	node.Places = len(fraction) - exponent
	node.Value = decimalValue("0"+whole+fraction, node.Places)
	if node.Places > 0 {
		node.Digits = len(strings.TrimLeft(whole+fraction, "0"))
	}
	return node
}

// decimalValue returns digits·10^−places. A table holds thousands, so those of a float64's length are brought to
// lowest terms by their factors 2 and 5, and not by a search for a common divisor.
func decimalValue(digits string, places int) *big.Rat {
	const mostFives = 27 // in a uint64
	n, err := strconv.ParseUint(digits, 10, 64)
	if err != nil || n == 0 || places < 0 || places > mostFives {
		value, _ := new(big.Rat).SetString(digits + "e" + strconv.Itoa(-places))
		return value
	}
	twos := min(places, bits.TrailingZeros64(n))
	n >>= twos
	fives := uint64(1)
	for range places {
		if n%5 == 0 {
			n /= 5
		} else {
			fives *= 5
		}
	}
	value := new(big.Rat).SetUint64(n)
	value.Denom().Lsh(value.Denom().SetUint64(fives), uint(places-twos))
	return value
}

// IsPlainNumber reports whether a text is like 12, 0.5 or 1.5e-3, which every dialect reads alike.
func IsPlainNumber(text string) bool {
	mantissa, exponent, isScientific := strings.Cut(strings.ToLower(text), "e")
	whole, fraction, isDecimal := strings.Cut(mantissa, ".")
	if len(exponent) > 1 && (exponent[0] == '-' || exponent[0] == '+') {
		exponent = exponent[1:]
	}
	return isWhole(whole) && (!isDecimal || isWhole(fraction)) && (!isScientific || isWhole(exponent))
}

// PlainNumber returns the node of such a text, and nil for any other.
func PlainNumber(text string, place fault.Place) *Node {
	if !IsPlainNumber(text) {
		return nil
	}
	return number(text, place)
}

// StandsAlone reports whether a name occurs in a text apart from any number, as the f of "0.5f + f" does.
func StandsAlone(text, name string) bool {
	isPart := func(r rune) bool { return isWordRune(r) || r == '.' || r == '_' || r == '\\' }
	for at := 0; name != ""; {
		found := strings.Index(text[at:], name)
		if found < 0 {
			break
		}
		before, _ := utf8.DecodeLastRuneInString(text[:at+found])
		at += found + len(name)
		after, _ := utf8.DecodeRuneInString(text[at:])
		if !isPart(before) && !isPart(after) && after != '(' {
			return true
		}
	}
	return false
}
