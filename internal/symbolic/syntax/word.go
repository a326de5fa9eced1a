package syntax

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

var (
	modulePattern = pattern.New(`^(?:(?:np|numpy|jnp|jax|math|cmath|Math|sp|sym|sympy|scipy|special|torch|tf|mp|mpmath|Base)\.` +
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
	accentMarks    = map[rune]string{0x302: "hat", 0x303: "tilde", 0x304: "bar", 0x305: "bar", 0x307: "dot", 0x308: "ddot", 0x20d7: "vec"}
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
		if star := starPattern().FindString(strings.Replace(l.rest()[:min(len(l.rest()), 20)], "_", " ", 1)); star != "" {
			l.at += len(star)
			stem += "_star"
			subscripts += l.subscripts()
		} else if l.hasSubscripts && subscripts == "" && stem != "e" {
			subscripts = l.subscriptsAfterPower()
		}
	}
	if vector := l.rename(stem); l.Particles > 0 && (vector == "x" || vector == "p") && isParticleSubscript(subscripts) {
		l.emit(nameToken, vector+subscripts)
		return
	}
	l.emit(nameToken, l.rename(canonicalName(stem+subscripts)))
}

// subscriptsAfterPower reads the 0 of ω²₀ ahead of its turn, and leaves the power to be read.
func (l *lexer) subscriptsAfterPower() string {
	power := plainPower().FindStringSubmatch(l.rest())
	if power == nil && l.isLaTeX {
		power = latexPower().FindStringSubmatch(l.rest())
	}
	if power == nil {
		return ""
	}
	resume := l.at
	l.at += len(power[1])
	from := l.at
	subscripts := l.subscripts()
	l.taken, l.at = [2]int{from, l.at}, resume
	return subscripts
}

func isLowDigit(r rune) bool { return '₀' <= r && r <= '₉' }

func (l *lexer) subscripts() string {
	var text strings.Builder
	for {
		if l.isLaTeX && strings.HasPrefix(strings.TrimLeft(l.rest(), " "), "_") {
			l.take(IsBlank)
		}
		switch r, _ := utf8.DecodeRuneInString(l.rest()); {
		case isLowDigit(r):
			text.WriteString(l.subscriptText())
		case r == '_':
			text.WriteString("_" + l.subscriptText())
		default:
			return text.String()
		}
	}
}

// atLooseSubscript reports whether r starts a subscript on something that is no name, as in |p|_2.
func (l *lexer) atLooseSubscript(r rune) bool {
	if r != '_' {
		return isLowDigit(r)
	}
	next, _ := utf8.DecodeRuneInString(l.rest()[1:])
	endsOperand := l.previous == numberToken || strings.ContainsRune(")]}|>'∑∏", l.previous)
	return endsOperand && (!l.spaced || l.isLaTeX) || isDigit(next) || next == '{' || next == '\\'
}

// subscriptText reads one subscript, from its _ or its first lowered digit on.
func (l *lexer) subscriptText() string {
	if !l.skip("_") {
		return strings.Map(func(r rune) rune { return r - '₀' + '0' }, l.take(isLowDigit))
	}
	if l.isLaTeX {
		l.take(IsBlank)
	}
	r, size := utf8.DecodeRuneInString(l.rest())
	switch {
	case l.skip("{"):
		return l.bracedSubscript()
	case r == '\\':
		return l.commandWord()
	case greekName[r] != "":
		l.at += size
		return greekName[r]
	case l.isLaTeX:
		return l.withIndices(l.bareSubscript())
	}
	return l.withIndices(l.take(isWordRune))
}

// bareSubscript reads a subscript without braces, to which LaTeX gives one character.
// A word such as the max of \gamma_max is taken whole, as it is meant.
func (l *lexer) bareSubscript() string {
	if digits := l.take(isDigit); digits != "" {
		return digits
	}
	start := l.at
	word := l.take(isWordRune)
	switch {
	case len(word) < 2 || l.knows(l.source[l.start:l.at]):
		return word
	case len(word) > 2 && word == strings.ToLower(word):
		l.doubt = fmt.Sprintf("%s is read as one subscript; write _{%[1]s}, or a space after its first letter", word)
		return word
	}
	l.doubt = fmt.Sprintf("only %c is read as the subscript; write _{%s} for all of it", word[0], word)
	l.at = start + 1
	return word[:1]
}

// variable reads the subscript of ∇ or ∂. In LaTeX, \nabla_pG is by p.
func (l *lexer) variable() string {
	rest := l.rest()
	if l.isLaTeX && len(rest) > 2 && rest[0] == '_' && isLetter(rune(rest[1])) && isLetter(rune(rest[2])) {
		l.at += 2
		return l.rename(rest[1:2])
	}
	name := strings.TrimPrefix(l.subscripts(), "_")
	if name == "" {
		return ""
	}
	return l.rename(canonicalName(name))
}

var shiftedIndex = pattern.New(`^\s*(\d{0,3})\s*([A-Za-z])\s*(?:([-+])\s*(\d{1,6})\s*)?\}`)

// bracedSubscript reads the rest of _{eff} or, within a sum over i, of _{i+1} and _{2i}.
func (l *lexer) bracedSubscript() string {
	if match := shiftedIndex().FindStringSubmatch(l.rest()); match != nil {
		if value, ok := l.indices[match[2]]; ok {
			factor, _ := strconv.Atoi(cmp.Or(match[1], "1"))
			shift, _ := strconv.Atoi(match[3] + match[4])
			shift += (factor - 1) * value
			l.at += len(match[0])
			if value+shift < 0 {
				l.place(l.start, l.at).Raisef("this subscript is negative for %s = %d", match[2], value)
			}
			return strconv.Itoa(value + shift)
		}
		if match[3] != "" {
			l.place(l.start, l.at+len(match[0])).Raisef("no sum over %s reaches this far; %s", match[2], SumReach)
		}
	}
	return l.withIndices(l.braced())
}

// withIndices gives the indices of the enclosing sums their values: ij becomes 1_2, and x_i becomes x_1.
func (l *lexer) withIndices(subscript string) string {
	if len(l.indices) == 0 {
		return subscript
	}
	parts := strings.Split(subscript, "_")
	for i, part := range parts {
		var values []string
		for _, letter := range part {
			if value, ok := l.indices[string(letter)]; ok {
				values = append(values, strconv.Itoa(value))
			}
		}
		if len(values) == len(part) {
			parts[i] = strings.Join(values, "_")
		}
	}
	return strings.Join(parts, "_")
}
