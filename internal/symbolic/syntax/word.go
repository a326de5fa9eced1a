package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

var (
	modulePattern = pattern.New(`^(?:` +
		`(?:np|numpy|jnp|jax|math|cmath|Math|sp|sym|sympy|scipy|special|torch|tf|mp|mpmath|Base)\.` +
		`(?:(?:linalg|special|numpy|math|nn|functional)\.)*|std::)[A-Za-z]`)
	// Without LaTeX's marks, only these are plainly more than one name: d/dx, df/dx and d²f/dx².
	leibnizPattern = pattern.New(`^d(?:\^\d|[²³⁴])? ?(?:\pL(?:\([^()]*\))?)? ?/ ?(d(?:[xpq]\d*|[st]))\b`)
)

// isTransposedProduct reports whether a word is the TAx of x^TAx, or the Tx of x^Tx.
func isTransposedProduct(word string) bool {
	hasMatrix := len(word) == 3 && IsMatrixName(word[1:])
	return (len(word) == 2 || hasMatrix) && word[0] == 'T' && strings.Contains("xpq", word[len(word)-1:])
}

func isWhole(text string) bool { return text != "" && leading(text, isDigit) == text }

// isParticleSubscript reports whether subscripts are like _2 or _2_3.
func isParticleSubscript(subscripts string) bool {
	numbers, ok := strings.CutPrefix(subscripts, "_")
	particle, component, hasComponent := strings.Cut(numbers, "_")
	return ok && isWhole(particle) && (!hasComponent || isWhole(component))
}

// Particle splits x_2 into its letter and its particle, and x_2_3 also into its component, which is otherwise 0.
func Particle(name string) (letter string, particle, component int, ok bool) {
	if len(name) < 3 || name[0] != 'x' && name[0] != 'p' || !isParticleSubscript(name[1:]) {
		return "", 0, 0, false
	}
	first, second, _ := strings.Cut(name[2:], "_")
	particle, _ = strconv.Atoi(first)
	component, _ = strconv.Atoi(second)
	return name[:1], particle, component, true
}

// fromModule is the spelling of a name such as np.square.
const fromModule = "module"

func isWordRune(r rune) bool { return isLetter(r) || isDigit(r) }
func isNameRune(r rune) bool { return isWordRune(r) || r == '_' }

// scanName reads a word, which is one name or, as in LaTeX's kx, the first of several.
func (l *lexer) scanName() {
	if l.at < l.lettered {
		l.scanLetter()
		return
	}
	word := l.take(isWordRune)
	if next := l.rest(); strings.HasPrefix(next, ".") || strings.HasPrefix(next, ":") {
		if prefix := modulePattern().FindString(l.source[l.start:l.end]); prefix != "" {
			l.at = l.start + len(prefix) - 1
			l.spelling = fromModule
			l.emitName(l.take(isWordRune))
			return
		}
	}
	if strings.HasPrefix(word, "d") && len(word) <= 2 && !l.knows(word) {
		if match := leibnizPattern().FindStringSubmatch(l.source[l.start:l.end]); match != nil && !l.knows(match[1]) {
			l.at, l.lettered = l.start, l.start+len(match[0])
			l.scanLetter()
			return
		}
	}
	if !l.isProduct(word) {
		l.emitName(word)
		return
	}
	if l.previous != '^' || word[0] != 'T' {
		l.doubt = fmt.Sprintf(`%s is read as a product of its letters; write \mathit{%[1]s} for one name`, word)
	}
	l.at, l.lettered = l.start, l.at
	l.scanLetter()
}

func (l *lexer) scanLetter() {
	l.at++
	letter := l.source[l.start:l.at]
	l.emitName(letter + l.take(isDigit))
}

// isProduct reports whether a word is letters side by side, and not one name.
func (l *lexer) isProduct(word string) bool {
	stem := strings.TrimRight(word, "0123456789")
	switch {
	case len(stem) < 2 || l.knows(word):
		return false
	case !l.isLaTeX:
		return l.previous == '^' && isTransposedProduct(word)
	}
	return greek[stem] == 0 && !isFunctionWord(word) && word != "Pi"
}

// emitName emits a name together with the accent, the star and the subscripts that follow it.
func (l *lexer) emitName(stem string) {
	r, size := utf8.DecodeRuneInString(l.rest())
	accent := accentMarks[r]
	if accent != "" {
		l.at += size
	}
	l.emitAccented(stem, accent)
}

// accentMarks names the combining accents, and accentCommands those of LaTeX.
var (
	accentMarks = map[rune]string{
		0x302: "hat", 0x303: "tilde", 0x304: "bar", 0x305: "bar", 0x307: "dot", 0x308: "ddot", 0x20d7: "vec",
	}
	accentCommands = map[string]string{
		"hat": "hat", "widehat": "hat", "tilde": "tilde", "widetilde": "tilde", "bar": "bar", "overline": "bar",
		"check": "check", "dot": "dot", "ddot": "ddot", "vec": "vec",
	}
	starPattern = pattern.New(`^(\^(\*|\\star\b|\\ast\b|\{\s*(\*|\\star|\\ast)\s*\})|\^?[⋆★])`)
	// A power or primes may stand between a name and its subscript. Only in LaTeX may that power be a letter: x^a_1.
	plainPower = pattern.New(`^(\^-?\d+|\^\{(?:[^{}]|\{[^{}]*\})*\}|[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+|['′″]+)[_₀-₉]`)
	latexPower = pattern.New(`^(\^\\[A-Za-z]+|\^[A-Za-z])_`)
)

// emitAccented makes one name of a stem and its marks: \hat v_t is v_hat_t, and x_1^* is x_star_1.
func (l *lexer) emitAccented(stem, accent string) {
	subscripts := l.subscripts()
	stem, inner, hasInner := strings.Cut(stem, "_")
	if hasInner {
		subscripts = "_" + inner + subscripts
	}
	switch accent {
	case "", "vec":
	case "dot":
		l.emit(dotToken, "")
	case "ddot":
		l.emit(dotToken, "")
		l.emit(dotToken, "")
	default:
		stem += "_" + accent
	}
	if r, _ := utf8.DecodeRuneInString(l.rest()); r == '^' || r == '\'' || r >= utf8.RuneSelf {
		if star := l.starAhead(); star != "" {
			l.at += len(star)
			stem += "_star"
			subscripts += l.subscripts()
		} else if l.hasSubscripts && subscripts == "" && stem != "e" {
			subscripts = l.subscriptsAfterPower()
		}
	}
	l.refuseArrayIndex(stem, subscripts)
	vector := l.rename(stem)
	if l.Particles > 0 && (vector == "x" || vector == "p") && isParticleSubscript(subscripts) {
		l.emit(nameToken, vector+subscripts)
		return
	}
	l.emit(nameToken, l.rename(canonicalName(stem+subscripts)))
}

// starAhead returns the ^* or ^{\star} that stands next, or "".
func (l *lexer) starAhead() string {
	const longestStar = 20 // bytes
	ahead := l.rest()[:min(len(l.rest()), longestStar)]
	// A pattern takes _ for part of a word, and here it ends the command, as in ^\star_1.
	return starPattern().FindString(strings.Replace(ahead, "_", " ", 1))
}
