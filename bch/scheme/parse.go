package scheme

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Reader reads schemes. The zero value reads them as Parse and ReadTable do.
type Reader struct {
	// Settings, such as "a=0.1932", give the parameters of the weights their values.
	Settings []string
	// Mirror takes the stages for the first half of a symmetric scheme. The last one is its centre.
	Mirror bool
	// Share gives 1/k to each of the k stages of a term that have no weight, and reads BAOAB as B A O A B.
	Share bool
}

// Parse reads the name of a scheme, or a stage list such as "V(a) K(1/2) V(1-2a) K(1/2) V(a)".
//
// A stage is a term, a commutator of terms, a named scheme, a list in round brackets,
// or the adjoint of one of these, written adjoint(…) or with a prime. Its weight follows
// in round brackets, and ^n repeats it. Stages joined by ∘ act from right to left, as
// do the factors of a product such as exp(A/2)*exp(B)*exp(A/2). Each setting, such as
// "a=0.1932", gives a parameter of the weights a value.
func Parse(text string, settings ...string) (Scheme, error) {
	return Reader{Settings: settings}.Parse(text)
}

// Parse reads what the function Parse does.
func (r Reader) Parse(text string) (s Scheme, err error) {
	defer ring.Begin().End(&err)
	if len(text) > limit.InputBytes {
		fault.Raisef("the stage list exceeds the limit of %s", limit.Bytes(limit.InputBytes))
	}
	s.name = strings.Join(strings.Fields(text), " ")
	text = withPlainStep(text)
	p := &parser{text: text, weights: newWeightReader(text, r.Settings), spellsTerms: r.Share}
	p.isTimedByT = sync.OnceValue(func() bool { return !weightWithoutT().MatchString(text) })
	reader.Labelled("scheme", func() {
		if startsWithExponential().MatchString(text) {
			s.items, s.reading = readProduct(p.weights, text)
			return
		}
		s.items = p.list(0)
		if p.at < len(text) {
			p.here().Raisef("unexpected %q", p.here().Text())
		}
	})
	s.warnings = p.weights.Warnings()
	if r.Mirror {
		s.items, s.name = mirror(s.items), s.name+", mirrored"
	}
	if r.Share {
		share(s.items)
	}
	var step string
	s.items, step = withoutStep(s.items)
	if step == "" {
		s.warnings = append(s.warnings, stepWarnings(s.items)...)
	} else if s.reading == "" {
		s.reading = "stages whose weights hold the step " + step
	}
	if p.isDotted && !sameItems(s.items, adjoint(s.items)) {
		s.warnings = append(s.warnings, "the dots are read as a product of operators, whose last factor acts first; "+
			"stages between spaces act from the left")
	}
	return s.pinned(), nil
}

// mirror completes a symmetric scheme whose centre is the last stage, or the last whole scheme.
func mirror(items []item) []item {
	for len(items) > 1 && items[len(items)-1].value.IsZero() {
		items = items[:len(items)-1]
	}
	centre := len(items) - 1
	for centre > 0 && items[centre].continues {
		centre--
	}
	checkLength(len(items) + centre)
	return slices.Concat(items, adjoint(items[:centre]))
}

// share gives 1/k to each of the k stages of a term that have no weight.
func share(items []item) {
	counts := map[string]int{}
	for _, it := range items {
		if it.unweighted {
			counts[it.term]++
		}
	}
	for i, it := range items {
		if it.unweighted {
			items[i].value = it.value.Over(counts[it.term])
		}
	}
}

// parser reads a stage list by recursive descent: a list is stages, and a stage may be a list in brackets.
type parser struct {
	text        string
	at          int
	weights     *weightReader
	spellsTerms bool // a word in capitals is one term for each letter
	isDotted    bool // some stages are joined by ·
	// isTimedByT reports whether every stage seems to hold t in its weight.
	isTimedByT func() bool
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

// list reads stages up to a closing bracket or the end, and returns them in the order in which they act.
func (p *parser) list(depth int) []item {
	if depth > limit.Nesting {
		p.here().Raisef("the nesting exceeds the limit of %d levels", limit.Nesting)
	}
	separator := func(r rune) bool { return syntax.IsBlank(r) || r == ',' || r == ';' || r == '→' }
	p.take(separator)
	parts, total, composed := [][]item{p.stage(depth)}, 0, false
	for p.take(separator); p.at < len(p.text) && p.text[p.at] != ')'; p.take(separator) {
		place := p.here()
		dot := p.skip("·", "⋅", `\cdot`)
		circle := dot || p.skip("∘", "○", "◦", `\circ`)
		p.isDotted = p.isDotted || dot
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

// stage reads a term, a scheme or a bracket, and then its marks: the adjoint, the weight and the repetition.
func (p *parser) stage(depth int) (items []item) {
	start := p.at
	name := p.take(isInName)
	place := p.place(start)
	entry, isScheme := lookUp(name)
	switch {
	case name == "" && p.skip("("):
		items = p.group(depth)
	case name == "adjoint" && p.skip("("):
		items = adjoint(p.group(depth))
	case name == "" && strings.HasPrefix(p.text[p.at:], "["):
		items = []item{p.commutator()}
	case name == "" || !unicode.IsLetter([]rune(name)[0]):
		p.at = start
		p.here().Raisef("expected a term or a scheme, as in K(1/2) or strang")
	case isScheme:
		place.Guard(func() { items = asOneStage(entry.build()) })
	case p.spellsTerms && inCapitals(name) && name == strings.TrimSpace(p.text):
		for i, letter := range name {
			at := fault.Place{Source: p.text, Start: start + i, End: start + i + 1}
			items = append(items, flowOf(string(letter), at))
		}
	default:
		if canonical, err := syntax.ParseName(name); err == nil {
			name = canonical
		}
		items = []item{flowOf(name, place)}
	}
	items = p.adjointMark(items)
	if w, ok := p.weight(); ok {
		p.place(start).Guard(func() { items = scaled(items, w) })
		if len(items) == 1 {
			items[0].unweighted = false
		}
		items = p.adjointMark(items)
	}
	return p.repetition(items)
}

// isInName admits the hyphens of lie-trotter, and not the raised digit of a repetition.
func isInName(r rune) bool {
	isDigit := unicode.IsNumber(r) && !strings.ContainsRune(raisedDigits, r)
	return unicode.IsLetter(r) || isDigit || strings.ContainsRune("_-–", r)
}

func inCapitals(word string) bool {
	return len(word) > 1 && !strings.ContainsFunc(word, func(r rune) bool { return r < 'A' || r > 'Z' })
}

// next returns the character at the start of a text.
func next(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}

func flowOf(term string, place fault.Place) item {
	return item{weight: weight{value: ring.Int(1)}, term: term, place: place, unweighted: true}
}

func asOneStage(items []item) []item {
	for i := 1; i < len(items); i++ {
		items[i].continues = true
	}
	return items
}

// commutator reads a nested commutator of terms, such as [B,[B,A]].
func (p *parser) commutator() item {
	start := p.at
	for depth := 0; depth > 0 || p.at == start; p.at++ {
		if p.at == len(p.text) {
			p.place(start).Raisef("this bracket is never closed")
		}
		switch p.text[p.at] {
		case '[':
			depth++
		case ']':
			depth--
		}
	}
	node, _, err := syntax.ParseAt(p.place(start), syntax.Dialect{})
	fault.Check(err)
	it := flowOf(commutator.Read(node).String(), p.place(start))
	it.unweighted = false
	return it
}

const raisedDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹"

// repetitionMark returns the ^4, **4, ^{4} or ⁴ that stands next, or "".
func (p *parser) repetitionMark() string {
	ahead := *p
	if !ahead.skip("^", "**") {
		return ahead.take(func(r rune) bool { return strings.ContainsRune(raisedDigits, r) })
	}
	isBraced := ahead.skip("{")
	ahead.skip("-")
	if ahead.take(unicode.IsDigit) == "" || isBraced && !ahead.skip("}") {
		return ""
	}
	return p.text[p.at:ahead.at]
}

// repetition reads the ^4 after a stage.
func (p *parser) repetition(items []item) []item {
	mark := p.repetitionMark()
	if mark == "" {
		return items
	}
	p.at += len(mark)
	place := p.place(p.at - len(mark))
	times, err := strconv.Atoi(strings.Trim(norm.NFKC.String(mark), "^*{}"))
	if err != nil || times < 1 || times > limit.Stages {
		place.Raisef("a repetition is a whole number from 1 to the limit of %d", limit.Stages)
	}
	place.Guard(func() { checkLength(times * len(items)) })
	return slices.Repeat(items, times)
}

func (p *parser) group(depth int) []item {
	items := p.list(depth + 1)
	if !p.skip(")") {
		p.here().Raisef(`expected ")" before the end`)
	}
	return items
}

func (p *parser) adjointMark(items []item) []item {
	if p.repetitionMark() != "" {
		return items
	}
	rest, isStarred := strings.CutPrefix(p.text[p.at:], "*")
	if isStarred && (len(items) == 1 && items[0].term != "" || unicode.IsLetter(next(rest))) {
		p.here().Raisef("separate stages by spaces (left to right) or by ∘ (right to left)")
	}
	if p.skip("'", "*", "^*", "†", "′") {
		return adjoint(items)
	}
	return items
}

func (p *parser) weight() (weight, bool) {
	// After a space, a bracket holds a weight only if a number starts it.
	inside, isBracket := strings.CutPrefix(strings.TrimLeftFunc(p.text[p.at:], syntax.IsBlank), "(")
	if isBracket && strings.ContainsRune("-+−."+figures, next(strings.TrimLeftFunc(inside, syntax.IsBlank))) {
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
	node := p.weights.ParseAt("", fault.Place{Source: p.text, Start: open.End, End: p.at - 1}).Node
	node.Walk(func(n *syntax.Node) {
		if n.IsName("t") && !p.weights.IsSet("t") && p.isTimedByT() {
			n.Name = "tau" // the step, and no coordinate here
		}
	})
	return p.weights.evaluate(node), true
}

// weightWithoutT matches a stage whose weight holds no t, or that has no weight.
var weightWithoutT = pattern.New(`\([^()t]*\)\s*(\pL|$)|(^|\s)\pL\w*(\s|$)`)
