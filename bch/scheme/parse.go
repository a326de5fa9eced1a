package scheme

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/limit"
	"github.com/bchcalc/bchcalc/internal/reader"
	"github.com/bchcalc/bchcalc/internal/ring"
	"github.com/bchcalc/bchcalc/internal/syntax"
)

// Parse reads the name of a scheme, or a stage list such as "V(a) K(1/2) V(1-2a) K(1/2) V(a)".
//
// A stage is a term, a named scheme, a list in round brackets, or the adjoint of
// one of these, written adjoint(…) or with a prime. Its weight follows in round
// brackets. Stages joined by ∘ act from right to left. Each setting, such as
// "a=0.1932", gives a parameter of the weights a value.
func Parse(text string, settings ...string) (s Scheme, err error) {
	defer fault.Catch(&err)
	if len(text) > limit.InputBytes {
		fault.Raisef("the stage list exceeds the limit of %s", limit.Bytes(limit.InputBytes))
	}
	p := &parser{text: text, weights: newWeightReader(text, settings)}
	reader.Labelled("scheme", func() {
		if s.items = p.list(0); p.at < len(text) {
			p.here().Raisef("unexpected %q", p.here().Text())
		}
	})
	s.name, s.warnings = strings.Join(strings.Fields(text), " "), p.weights.Warnings()
	return s, nil
}

// weightReader evaluates weights and judges their digits.
type weightReader struct {
	*reader.Reader
	longest int // the most decimal places in any weight
}

var decimalPlaces = regexp.MustCompile(`[.,]\d+`)

func newWeightReader(text string, settings []string) *weightReader {
	r := &weightReader{Reader: reader.New(settings)}
	for _, places := range decimalPlaces.FindAllString(text, -1) {
		r.longest = max(r.longest, len(places)-1)
	}
	return r
}

// read takes a decimal as rounded in its last place, unless it is short: below four
// digits, or half the length of the longest. Then it is 0.2 or 0.125, and exact.
func (r *weightReader) read(place fault.Place) weight {
	value, rounding := r.Constant(r.ParseAt("", place).Node)
	w := weight{value: value}
	if rounding.Digits >= 4 && 2*rounding.Places >= r.longest {
		w.slack = max(math.Pow10(-rounding.Places), 1e-300)
		if rounding.Digits <= 17 { // printed from a float64
			w.slack = max(w.slack, size(value)*0x1p-51)
		}
	}
	return w
}

type parser struct {
	text    string
	at      int
	weights *weightReader
}

func (p *parser) place(start int) fault.Place {
	return fault.Place{Source: p.text, Start: start, End: p.at}
}

// here returns the place of the next character.
func (p *parser) here() fault.Place {
	_, size := utf8.DecodeRuneInString(p.text[p.at:])
	return fault.Place{Source: p.text, Start: p.at, End: p.at + size}
}

func (p *parser) take(accept func(rune) bool) string {
	start := p.at
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.text[p.at:], accept))
	return p.text[start:p.at]
}

func (p *parser) skip(alternatives ...string) bool {
	for _, prefix := range alternatives {
		if strings.HasPrefix(p.text[p.at:], prefix) {
			p.at += len(prefix)
			return true
		}
	}
	return false
}

func (p *parser) list(depth int) []item {
	if depth > limit.Nesting {
		p.here().Raisef("the nesting exceeds the limit of %d levels", limit.Nesting)
	}
	separator := func(r rune) bool { return syntax.IsBlank(r) || r == ',' || r == ';' }
	p.take(separator)
	parts, total, composed := [][]item{p.stage(depth)}, 0, false
	for p.take(separator); p.at < len(p.text) && p.text[p.at] != ')'; p.take(separator) {
		place := p.here()
		circle := p.skip("∘", "○", "◦", `\circ`)
		if len(parts) > 1 && circle != composed {
			place.Raisef("a list reads left to right and ∘ reads right to left; use one of them, or brackets")
		}
		p.take(syntax.IsBlank)
		parts, composed = append(parts, p.stage(depth)), circle
		total += len(parts[len(parts)-1])
		place.Guard(func() { checkLength(total) })
	}
	if composed {
		slices.Reverse(parts)
	}
	return slices.Concat(parts...)
}

func (p *parser) stage(depth int) (items []item) {
	start := p.at
	name := p.take(func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsNumber(r) || r == '_' || r == '-' || r == '–'
	})
	place := p.place(start)
	entry, isScheme := lookUp(name)
	switch {
	case name == "" && p.skip("("):
		items = p.group(depth)
	case name == "adjoint" && p.skip("("):
		items = adjoint(p.group(depth))
	case name == "" || !unicode.IsLetter([]rune(name)[0]):
		p.at = start
		p.here().Raisef("expected a term or a scheme, as in K(1/2) or strang")
	case isScheme:
		place.Guard(func() { items = entry.build() })
	default:
		if canonical, err := syntax.ParseName(name); err == nil {
			name = canonical
		}
		items = []item{{weight: weight{value: ring.Int(1)}, term: name, place: place}}
	}
	items = p.adjointMark(items)
	if w, ok := p.weight(); ok {
		p.place(start).Guard(func() { items = scaled(items, w) })
		items = p.adjointMark(items)
	}
	return items
}

func (p *parser) group(depth int) []item {
	items := p.list(depth + 1)
	if !p.skip(")") {
		p.here().Raisef(`expected ")" before the end`)
	}
	return items
}

var starBetweenStages = regexp.MustCompile(`^\*\s*[\pL]`)

func (p *parser) adjointMark(items []item) []item {
	if rest := p.text[p.at:]; len(items) == 1 && items[0].term != "" && strings.HasPrefix(rest, "*") ||
		starBetweenStages.MatchString(rest) && !syntax.IsBlank(rune(rest[1])) {
		p.here().Raisef("separate stages by spaces (left to right) or by ∘ (right to left)")
	}
	if p.skip("'", "*", "^*", "†", "′") {
		return adjoint(items)
	}
	return items
}

var spacedWeight = regexp.MustCompile(`^\s+\(\s*[-+−.\d]`)

func (p *parser) weight() (weight, bool) {
	if spacedWeight.MatchString(p.text[p.at:]) {
		p.take(syntax.IsBlank)
	}
	open := p.here()
	if !p.skip("(") {
		return weight{}, false
	}
	for depth := 1; depth > 0; p.at++ {
		if p.at == len(p.text) {
			open.Raisef("this bracket is never closed")
		}
		switch p.text[p.at] {
		case '(':
			depth++
		case ')':
			depth--
		}
	}
	return p.weights.read(fault.Place{Source: p.text, Start: open.End, End: p.at - 1}), true
}
