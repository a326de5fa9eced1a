package scheme

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// The patterns of source code. What they remove is replaced by as many spaces, so that places stay.
var (
	// In Julia 7//24 is a fraction, so a comment does not follow a digit at once.
	sourceComment = pattern.New(`(?m)/\*(?s:.*?)\*/|(?:^|\s)//.*$|[%!](?:[^\[\n].*)?$`)
	macro         = pattern.New(`(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)[ \t]+`)
	continuation  = pattern.New(`(&|\.\.\.|\\)[ \t]*\n[ \t]*&?`)
	sourceMark    = pattern.New(`=|<-|^\s*(\w[\w.]*)?[\[{(][^\n]*[,\s][^\n]*[\]})];?\s*$|(?m:^\s*[\w.]*\(?[\[{])|"\s*:|(?m:^\s*\w+:\s*\[)`)
	// A declaration may hold types, sizes and attributes. The name is its last word outside brackets.
	typeAnnotation = pattern.New(`^(.*[^:]):[^:].*$|^([\w\s]+)::[A-Z][\w{},]*\s*$`)
	declaredName   = pattern.New(`(\\?\pL[\pL\d_]*?)(?:_\{(\d+)\}|\s*[\[(]\s*([\w:,]*)\s*[\])])?\s*$`)
	// listValue matches np.array([…], dtype=float), {…}, (/…/), c(…) and their kin, up to the first bracket.
	listOpening   = pattern.New(`^\s*(?:new\s+\w+\s*\[\w*\]|\[[\d.]*\](?:float|complex)\d+|&|[@\w.:!]*(?:<[^<>]*>|\{[\w, ]*\})?)\s*(\(/|[\[{(])`)
	listClosing   = pattern.New(`^\s*(,\s*(dtype\s*=\s*[\w.]+)?\s*)?'?\s*,?\s*$`)
	wrapper       = pattern.New(`\b(?:(?:convert|parse)\s*\(\s*\w+\s*,|(?:static_cast\s*<[\w\s]*>|(?:\w+\.)?(?:T|big|BigFloat|[fF]loat(?:32|64)?|double|dble|mpf|Decimal))\s*\()`)
	complexCall   = pattern.New(`(?i)\b(?:d?cmplx|complex)\(([^(),]+),([^(),]+)(?:,\s*(?:kind\(1d0\)|[\w=]+))?\)`)
	timesI        = pattern.New(`(\d)\s*\*\s*I\b`)
	listInFormula = pattern.New(`[\[{][^\]}]*[\d][,\s]|::`)
	subscript     = pattern.New(`(\pL\w*)\s*[\[(]\s*(\d+)\s*[\])]`)
)

func isSource(text string) bool { return sourceMark().MatchString(strings.TrimPrefix(text, "sep=")) }

func blank(text string) string { return strings.Repeat(" ", len(text)) }

// statement is an assignment, or a list on its own.
type statement struct {
	names    []string // a_1 = a_4 = 0.5 has two
	place    fault.Place
	elements []span // nil for a scalar
	value    span
}

// span is a range of the source.
type span struct{ start, end int }

// source reads weights from the text of a program.
type source struct {
	*table
	code       string // the text without its comments
	statements []statement
}

func (s *source) textOf(sp span) string { return strings.TrimSpace(s.code[sp.start:sp.end]) }

func (s *source) placeOf(sp span) fault.Place {
	lead := len(s.code[sp.start:sp.end]) - len(strings.TrimLeftFunc(s.code[sp.start:sp.end], unicode.IsSpace))
	return fault.Place{Source: s.text, Start: sp.start + lead, End: sp.start + lead + len(s.textOf(sp))}
}

// cut splits a span where isMark holds outside all brackets.
func (s *source) cut(sp span, isMark func(at int) bool) (parts []span) {
	depth, start := 0, sp.start
	for at := sp.start; at < sp.end; at++ {
		switch c := s.code[at]; {
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case depth == 0 && isMark(at):
			parts, start = append(parts, span{start, at}), at+1
		}
	}
	if depth != 0 {
		s.placeOf(span{start, sp.end}).Raisef("the brackets do not match here; give only the lines that hold the weights")
	}
	return slices.DeleteFunc(append(parts, span{start, sp.end}), func(part span) bool { return s.textOf(part) == "" })
}

func (s *source) cutAt(sp span, marks string) []span {
	return s.cut(sp, func(at int) bool { return strings.IndexByte(marks, s.code[at]) >= 0 })
}

var (
	nextAssignment = pattern.New(`^,\s*(\\q?quad\s*)?("\w+"\s*:|\\?\pL[\w{}]*\s*([\[(]\w*[\])])?\s*=)`)
	jsonObject     = pattern.New(`(?s)^\s*\{\s*".*\}\s*$`)
	otherAssign    = pattern.New(`:=|<-|"\s*:|=\s*\n`)
	// yamlKey matches the colon of a: [0.5, 0.5], and not that of let a: [f64; 2].
	yamlKey = pattern.New(`(?m)^(\s*\w+):(\s*\[[^=\n]*)$`)
)

func (t *table) fromSource(settings []string) Scheme {
	s := &source{table: t, code: sourceComment().ReplaceAllStringFunc(t.text, blank)}
	s.code = yamlKey().ReplaceAllString(continuation().ReplaceAllStringFunc(s.code, blank), "$1=$2")
	whole := span{0, len(s.code)}
	if jsonObject().MatchString(s.code) {
		whole = span{strings.Index(s.code, "{") + 1, strings.LastIndex(s.code, "}")}
	}
	marks := s.cut(whole, func(at int) bool {
		isAssigned := strings.HasSuffix(strings.TrimRight(s.code[:at], " \t"), "=")
		c := s.code[at]
		return c == ';' || c == '&' && !isAssigned || c == '\n' && !isAssigned || c == ',' && nextAssignment().MatchString(s.code[at:])
	})
	s.code = otherAssign().ReplaceAllStringFunc(s.code, func(sign string) string { return "=" + blank(sign[1:]) })
	for _, sp := range marks {
		s.add(sp)
	}
	return s.scheme(settings)
}

func (s *source) add(sp span) {
	sides := s.cutAt(sp, "=")
	if len(sides) == 0 {
		return
	}
	st := statement{place: s.placeOf(sp), value: sides[len(sides)-1]}
	st.elements = s.elements(st.value, 0)
	for _, side := range sides[:len(sides)-1] {
		st.names = append(st.names, s.name(side, st.elements != nil))
	}
	switch {
	case st.names != nil || st.elements != nil && strings.ContainsAny(s.textOf(sp), "./"):
		s.statements = append(s.statements, st)
	case holdsDecimal().MatchString(s.textOf(sp)):
		st.place.Raisef("expected an assignment or a list in brackets")
	}
}

// name returns what a declaration names: a for an array a[4], and a_4 for its element.
func (s *source) name(side span, isArray bool) string {
	text := strings.Trim(s.textOf(side), `"`)
	if match := typeAnnotation().FindStringSubmatch(text); match != nil {
		text = match[1] + match[2]
	}
	match := declaredName().FindStringSubmatch(text)
	if match == nil || len(s.cutAt(side, ",")) > 1 && !strings.Contains(text, "::") && !strings.Contains(text, "<") && !strings.Contains(text, "quad") {
		s.placeOf(side).Raisef("expected one name before =")
	}
	name := match[1]
	if index := match[2] + match[3]; index != "" && !isArray {
		name += "_" + index
	}
	canonical, err := syntax.ParseName(name)
	if err != nil {
		s.placeOf(side).Raisef("expected one name before =")
	}
	return canonical
}

// elements returns those of a list, or nil if the value is none.
func (s *source) elements(value span, depth int) []span {
	if parts := s.cutAt(value, ","); len(parts) > 1 && depth == 0 {
		return parts
	}
	opening := listOpening().FindStringSubmatchIndex(s.code[value.start:value.end])
	text := strings.TrimRight(s.code[value.start:value.end], " \t\n,'")
	if opening == nil || depth > 4 || !strings.ContainsAny(text[len(text)-1:], ")]}") {
		return nil
	}
	head, bracket := strings.TrimSpace(text[:opening[2]]), text[opening[2]:opening[3]]
	inside := span{value.start + opening[3], value.start + len(text) - len(bracket)}
	if inside.end < inside.start || closesEarly(s.code[inside.start:inside.end]) {
		return nil
	}
	parts := s.cutAt(inside, ",;\n")
	if len(parts) > 0 && (len(parts) == 1 || listClosing().MatchString(s.code[parts[0].end:inside.end])) {
		if nested := s.elements(parts[0], depth+1); nested != nil {
			return nested
		}
	}
	isIndexed := head != "" && bracket == "[" && len(parts) == 1 && !strings.ContainsAny(s.textOf(inside), "./")
	isCall := bracket == "(" && (len(parts) < 2 && !strings.HasSuffix(s.textOf(inside), ",") || head != "" && !isConstructor(head))
	if isIndexed || isCall || len(parts) == 0 {
		return nil
	}
	if bracket == "[" && len(s.cutAt(inside, ",")) == 1 { // MATLAB and Julia need no commas
		return s.spaced(inside, parts)
	}
	return parts
}

func isConstructor(name string) bool {
	return slices.Contains([]string{"c", "SVector", "tuple", "Array", "List", "Vector", "arrayOf", "doubleArrayOf"}, name)
}

// closesEarly reports whether a bracket in the text closes one that was opened before it.
func closesEarly(text string) bool {
	depth := 0
	for _, c := range text {
		if strings.ContainsRune("([{", c) {
			depth++
		} else if strings.ContainsRune(")]}", c) {
			depth--
			if depth < 0 {
				return true
			}
		}
	}
	return false
}

// spaced splits at the spaces of [1 -2 3], and not at those of [1 - 2].
func (s *source) spaced(inside span, rows []span) (elements []span) {
	for _, r := range rows {
		cells := s.cut(r, func(at int) bool {
			before, after := strings.TrimSpace(s.code[r.start:at]), strings.TrimSpace(s.code[at:r.end])
			if !unicode.IsSpace(rune(s.code[at])) || before == "" || after == "" || strings.ContainsAny(before[len(before)-1:], "+-*/^") {
				return false
			}
			return !strings.ContainsAny(after[:1], "*/^") && !strings.HasPrefix(after, "+ ") && !strings.HasPrefix(after, "- ")
		})
		if len(cells) > 1 && len(s.cutAt(inside, ";")) > 1 {
			s.placeOf(inside).Raisef("give each row of this matrix as an array of its own")
		}
		elements = append(elements, cells...)
	}
	return elements
}

// formula returns a value in the grammar of weights: without casts, and with a(1) as the name a_1.
func (s *source) formula(sp span, defined map[string]bool) string {
	text := strings.TrimRight(s.textOf(sp), ",")

	text = complexCall().ReplaceAllString(wrapper().ReplaceAllString(text, "("), "(($1) + ($2)*1i)")
	text = timesI().ReplaceAllString(text, "${1}i")
	if !strings.Contains(text, `big"`) {
		text = strings.NewReplacer(`"`, "", `'`, "").Replace(text)
	}
	return subscript().ReplaceAllStringFunc(text, func(element string) string {
		match := subscript().FindStringSubmatch(element)
		if name, err := syntax.ParseName(match[1] + "_" + match[2]); err == nil && defined[name] {
			return name
		}
		return element
	})
}

// scheme takes the arrays or, if there are none, the numbered scalars. Other scalars are there to be used by those.
func (s *source) scheme(settings []string) Scheme {
	defined, used := map[string]bool{}, map[string]bool{}
	for _, st := range s.statements {
		for _, name := range st.names {
			if defined[name] {
				st.place.Raisef("%s is assigned twice; give the weights of one scheme", name)
			}
			defined[name] = true
		}
	}
	settings = slices.Clone(settings)
	for _, st := range s.statements {
		text := s.formula(st.value, defined)
		for _, name := range syntax.Names(text) {
			used[name] = true
		}
		for _, name := range st.names {
			if st.elements != nil {
				continue
			}
			// What cannot be read is refused where a weight needs it, or if it may hold weights itself.
			setting := name + "=" + text
			isReadable := fault.Try(func() { newWeightReader("", []string{setting}) }) == nil
			if listInFormula().MatchString(text) || !isReadable && strings.Contains(text, ".") && strings.ContainsAny(text, "0123456789") {
				s.placeOf(st.value).Raisef("this is neither a number nor a plain list; write out the weights")
			}
			if isReadable {
				settings = append(settings, setting)
			}
		}
	}
	// In a program 0.5f is plainly a number, so this reader's warnings are dropped.
	weights := newWeightReader("", settings)
	weights.measure(s.code)
	number := func(sp span) (w weight) {
		text := s.formula(sp, defined)
		err := fault.Try(func() {
			node, _, err := syntax.ParseAt(fault.Place{Source: text, End: len(text)}, weights.Dialect())
			fault.Check(err)
			w = weights.evaluate(node)
		})
		if err != nil || !w.value.IsNumber() {
			s.placeOf(sp).Raisef("%q is not a number", s.placeOf(sp).Text())
		}
		return w
	}

	var lists, grid []list
	for _, st := range s.statements {
		l := list{place: st.place}
		if st.names != nil {
			l.name = st.names[0]
		}
		for _, element := range st.elements {
			inner := s.elements(element, 1)
			if inner == nil {
				l.weights = append(l.weights, number(element))
				continue
			}
			r := list{place: s.placeOf(element)}
			for _, cell := range inner {
				r.weights = append(r.weights, number(cell))
			}
			grid = append(grid, r)
		}
		if l.weights != nil {
			lists = append(lists, l)
		}
	}
	switch {
	case grid != nil && lists != nil:
		grid[0].place.Raisef("the file holds both lists and a list of lists; give the weights of one scheme")
	case grid != nil:
		return s.fromGrid(grid)
	case lists != nil:
		return s.fromLists(s.ofOneScheme(lists), "arrays")
	}
	return s.fromLists(s.ofOneScheme(s.families(s.members(used, number))), "sets of numbered weights")
}

// members returns the numbered scalars, without those that only serve to compute the others.
func (s *source) members(used map[string]bool, number func(span) weight) (members []member) {
	isResult := map[string]bool{}
	for _, st := range s.statements {
		for _, name := range st.names {
			if stem, _, ok := splitIndex(name); ok && !used[name] {
				isResult[stem] = true
			}
		}
	}
	for _, st := range s.statements {
		for _, name := range st.names {
			if stem, index, ok := splitIndex(name); ok && isResult[stem] {
				members = append(members, member{stem, index, number(st.value), st.place})
			}
		}
	}
	if members == nil {
		s.lines[0].Raisef("the file holds no array, and no numbered weights such as a1, a2")
	}
	return members
}

// ofOneScheme refuses more lists than a scheme can be made of.
func (s *source) ofOneScheme(lists []list) []list {
	if len(lists) > 2 && slices.ContainsFunc(lists, func(l list) bool {
		return !commutatorName().MatchString(l.name) && (!near(sumOf(l.weights), 1) || !isTermName(strings.ToUpper(l.name)))
	}) {
		lists[2].place.Raisef("this is a third list of weights; give one for Strang steps, or one for each term, named A, B, C")
	}
	return lists
}
