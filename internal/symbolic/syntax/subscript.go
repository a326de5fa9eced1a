package syntax

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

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

// computedSubscript matches the rest of a subscript such as _{i+1}, _{2i} or _{j,j+1}.
var computedSubscript = pattern.New(`^(\s*\d+\s*([A-Za-z])\s*|[^{}]*(?:[-+*/%]|\\b?mod\b| mod )[^{}]*)\}`)

// bracedSubscript reads the rest of _{eff} or of a subscript that is computed.
func (l *lexer) bracedSubscript() string {
	match := computedSubscript().FindStringSubmatch(l.rest())
	if match == nil || !strings.ContainsFunc(match[1], isLetter) || match[2] != "" && !l.isIndex(match[2]) {
		return l.withIndices(l.braced())
	}
	l.at += len(match[0])
	if match[2] != "" && strings.ReplaceAll(match[1], " ", "") == "1"+match[2] {
		l.refuseJoinedIndex()
	}
	var values []string
	for part := range strings.SplitSeq(strings.ReplaceAll(match[1], `\,`, ""), ",") {
		values = append(values, l.spellIndex(l.whole(l.place(l.start, l.at), part)))
	}
	return strings.Join(values, "_")
}

func (l *lexer) refuseJoinedIndex() {
	l.place(l.start, l.at).Raisef("write a comma between a number and an index, as in k_{1,i}")
}

func (l *lexer) spellIndex(value int) string {
	if value < 0 && !l.isSkipping {
		l.place(l.start, l.at).Raisef("this subscript is negative: it comes to %d", value)
	}
	return strconv.Itoa(max(0, value))
}

// withIndices gives the indices of the enclosing sums their values: ij becomes 1_2, and x_i becomes x_1.
func (l *lexer) withIndices(subscript string) string {
	if len(l.indices) == 0 && l.Particles == 0 {
		return subscript
	}
	l.refuseParticleAsComponent()
	parts := strings.Split(subscript, "_")
	for i, part := range parts {
		var values []string
		for _, letter := range part {
			if value, ok := l.indices[string(letter)]; ok {
				values = append(values, l.spellIndex(value))
			}
		}
		digits := len(part) - len(strings.Join(strings.FieldsFunc(part, isDigit), ""))
		if len(values) > 0 && digits > 0 && len(values)+digits == len(part) {
			l.refuseJoinedIndex()
		}
		if len(values) == len(part) {
			parts[i] = strings.Join(values, "_")
		} else if last, ok := l.lastParticle(part); ok {
			parts[i] = strconv.Itoa(last)
		}
	}
	return strings.Join(parts, "_")
}

// stem returns the name whose subscript is being read, and whether it is that of the positions or the momenta.
func (l *lexer) stem() (name string, isCoordinate bool) {
	name, _, _ = strings.Cut(l.source[l.start:l.at], "_")
	name, _, _ = strings.Cut(name, "^")
	words := strings.FieldsFunc(name, func(r rune) bool { return !isLetter(r) })
	if len(words) == 0 {
		return "", false
	}
	name = words[len(words)-1] // after the font of \mathbf{x}
	return name, l.rename(name) == "x" || l.rename(name) == "p"
}

// refuseParticleAsComponent finds x_{ij}, whose j would be taken for an axis.
func (l *lexer) refuseParticleAsComponent() {
	if _, isCoordinate := l.stem(); !isCoordinate || l.ofBodies == "" {
		return
	}
	_, typed, _ := strings.Cut(l.source[l.start:l.at], "_")
	letters := strings.Join(strings.FieldsFunc(typed, func(r rune) bool { return !isLetter(r) && !isDigit(r) }), "")
	if len(letters) == 2 && strings.Contains(l.ofBodies, letters[1:]) {
		l.place(l.start, l.at).Raisef(`the second subscript is an axis, and %s runs over the particles; `+
			`write x_i-x_j for a distance, or \sum_{a=1}^{3} for the axes`, letters[1:])
	}
}

// lastParticle gives the N of x_N or m_N its value. An n may be a label, as in ω_n, so it counts only on a
// coordinate and on a name that is set.
func (l *lexer) lastParticle(subscript string) (number int, ok bool) {
	if l.Particles == 0 || l.Count == nil || subscript != "N" && subscript != "n" {
		return 0, false
	}
	stem, isCoordinate := l.stem()
	isNumbered := subscript == "N" || isCoordinate || l.knows(stem)
	if !isNumbered || subscript == "n" && l.knows(stem+"_n") {
		return 0, false
	}
	return l.Count(subscript)
}

var arrayIndex = pattern.New(`^[\[{]([-+%,: 0-9A-Za-z]+)[\]}]`)

// refuseArrayIndex finds a program's x[i], which would be read as x times i.
func (l *lexer) refuseArrayIndex(stem, subscripts string) {
	if len(l.indices) == 0 && l.Particles == 0 || isFunctionWord(stem) || l.isIndex(stem) {
		return
	}
	match := arrayIndex().FindStringSubmatch(l.rest())
	isCoordinate := l.rename(stem) == "x" || l.rename(stem) == "p"
	if match == nil || match[0][0] == '{' && !isCoordinate {
		return
	}
	names := strings.FieldsFunc(match[1], func(r rune) bool { return !isLetter(r) })
	isOther := func(name string) bool { return !l.isIndex(name) && name != "N" }
	if len(names) > 0 && !slices.ContainsFunc(names, isOther) || len(names) == 0 && isCoordinate && subscripts != "" {
		l.place(l.start, l.at+len(match[0])).Raisef(
			"write an index as a subscript that counts from 1, as in x_i, x_{i+1} or x_{i,3}; for a product write *")
	}
}
