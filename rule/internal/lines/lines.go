package lines

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Line gives its targets their values, all at once.
type Line struct {
	Place           fault.Place
	Targets, Values []source.Tokens
	// Operator is the + of +=, and so on, or empty.
	Operator string
	// Lefts holds, for each target, the left side of an equation that must be solved for it, or nil.
	Lefts []source.Tokens
	// IsSystem says that the values hold the targets themselves, and not their earlier values.
	IsSystem bool
}

func (l Line) String() string {
	lefts := list.Map(l.Targets, source.Tokens.String)
	for i, left := range l.Lefts {
		if left != nil {
			lefts[i] = left.String()
		}
	}
	values := list.Map(l.Values, source.Tokens.String)
	return strings.Join(lefts, ", ") + " " + l.Operator + "= " + strings.Join(values, ", ")
}

// Step is one step of a rule.
type Step struct {
	Lines []Line
	// Name is that of the step size.
	Name string
	// Counter is the n of a recurrence, and otherwise empty.
	Counter string
	// Settings holds the functions and the default values that the text itself defines.
	Settings []string
	// Noise names the random numbers, both those that were given and those that the text plainly draws.
	Noise []string
	// Names holds those that were made here, which a formula must never split into letters.
	Names    map[string]bool
	Warnings []string
	helpers  map[string][]source.Parameter // of the functions that the text defines
	// definitions holds those functions until their attributes have names.
	definitions []definition
}

// Read takes the name of the step size, which may be empty, and those of the noise.
func Read(text, stepName string, noise []string) *Step {
	document := source.Read(text)
	document.DropEquationNumbers()
	s := &Step{Noise: slices.Clone(noise), Names: map[string]bool{}, helpers: map[string][]source.Parameter{}}
	s.Warnings = list.Map(document.Warnings, error.Error)
	if document.IsFortran() {
		document.Tokens = document.Tokens.Rewrite(inSmallLetters)
	}
	document.Tokens = inPlainCalls(document)
	tokens := s.plainTokens(document.Tokens).Rewrite(anonymousAt).Rewrite(s.withIndexFirst)
	functions, statements := tokens.Functions()
	for i := range functions {
		functions[i].Body = s.withoutStarts(functions[i].Body, document.IsFortran())
	}
	body := s.chooseBody(functions, statements)
	statements = s.fromTensors(s.fromOpenMM(body.statements), body.Function)
	for _, statement := range statements {
		s.add(statement)
	}
	s.renameLocalH(stepName, body.Results)
	if body.Name == "" && (stepName == "" || stepName == "h") {
		s.separateStep()
	}
	s.Name = s.findStepName(stepName, body.Results)
	s.addResults(body.Function)
	if s.Lines == nil {
		fault.Raisef("the rule has no statement")
	}
	s.rewrite(s.withDefaults)
	s.rewrite(s.separateBracket)
	if !s.fromRecurrence() {
		s.withoutComponentIndex()
		s.keepNextValues(body)
	}
	assigned := s.assigned()
	for _, formula := range s.Formulas() {
		s.refuseFalseProducts(formula, assigned, body.Name != "")
	}
	return s
}

func (s *Step) warnAt(place fault.Place, format string, args ...any) {
	s.Warnings = append(s.Warnings, place.Errorf(format, args...).Error())
}

// word returns a name that stands for some tokens.
func (s *Step) word(ts source.Tokens, name string) source.Tokens {
	stem, _, _ := strings.Cut(name, "_")
	s.Names[name], s.Names[stem] = true, true
	word := ts.As(source.Word, name)
	return source.Tokens{word}
}

func refuseBranch(ts source.Tokens) {
	if branch, found := ts.Branch(); found {
		branch.Place.Raisef("a rule with a branch or a loop has no modified equation; give the assignments of one step")
	}
}

// add makes a line of a statement, and one more for each further target of a = b = 0.
func (s *Step) add(statement source.Statement) {
	refuseBranch(slices.Concat(append(slices.Clone(statement.Targets), statement.Value)...))
	if statement.Targets == nil {
		statement.Place.Raisef("this is no assignment; write it as NAME = EXPR")
	}
	isCounter := len(statement.Targets[0]) == 1 && isIndexLetter(statement.Targets[0][0])
	if isCounter && statement.Value.Index(`\dots`, `\ldots`, `\cdots`, "…", "...") > 0 { // n = 0, 1, 2, …
		return
	}
	value := statement.Value.WithoutCasts()
	for _, target := range slices.Backward(statement.Targets) {
		line := Line{Place: statement.Place, Operator: statement.Operator}
		line.Targets, line.Values = itemsOf(target), itemsOf(value)
		if len(line.Targets) != len(line.Values) {
			statement.Place.Raisef("%d names stand on the left, and %d values on the right; "+
				"a decimal is written with a point", len(line.Targets), len(line.Values))
		}
		s.Lines = append(s.Lines, line)
		value = target
	}
}

// itemsOf returns the x and p of x, p and of (x, p), without the & that aligns them in LaTeX.
func itemsOf(ts source.Tokens) []source.Tokens {
	if len(ts) == 1 && ts[0].IsGroup("([") && ts[0].Inside.Index(",") >= 0 {
		ts = ts[0].Inside
	}
	return slices.DeleteFunc(slices.Clone(ts), func(t source.Token) bool { return t.Is("&") }).Items()
}

// assign appends a line that the text only implies.
func (s *Step) assign(at source.Tokens, target, value string) {
	s.Lines = append(s.Lines, Line{
		Place: at.Place(), Targets: []source.Tokens{s.word(at, target)}, Values: []source.Tokens{s.word(at, value)},
	})
}

// rewrite applies Tokens.Rewrite to every side of every line.
func (s *Step) rewrite(replace func(ts source.Tokens, i int) (source.Tokens, int)) {
	for _, line := range s.Lines {
		for _, sides := range [][]source.Tokens{line.Targets, line.Values, line.Lefts} {
			for i, side := range sides {
				if side != nil {
					sides[i] = side.Rewrite(replace)
				}
			}
		}
	}
}

// Mentions returns the names in some formulas: those that the parser finds, and each word as it stands.
func Mentions(formulas ...source.Tokens) map[string]bool {
	names := map[string]bool{}
	for _, formula := range formulas {
		for _, name := range syntax.Names(formula.String()) {
			names[name] = true
		}
		formula.Walk(func(t source.Token) {
			if t.Kind == source.Word {
				names[t.Text] = true
			}
		})
		if formula.Holds(isSumSign) {
			parsed(formula, nil).Walk(func(n *syntax.Node) { names[n.Name] = true })
		}
	}
	return names
}

func isSumSign(t source.Token) bool {
	return t.Is("∑", "∏") || strings.HasPrefix(t.Text, `\sum`) || strings.HasPrefix(t.Text, `\prod`)
}

// parsed returns a formula with its sums written out, before the settings are known: a range that ends in a name is
// taken to be long. What cannot be parsed is an empty node here, and is refused when it is evaluated.
func parsed(formula source.Tokens, known func(name string) bool) *syntax.Node {
	const longRange = 20
	node, count := &syntax.Node{}, func(string) (int, bool) { return longRange, true }
	_ = fault.Try(func() { node, _ = formula.Parse(syntax.Dialect{Count: count, Known: known}) })
	return node
}

// Formulas returns every side of every line.
func (s *Step) Formulas() (formulas []source.Tokens) {
	for _, line := range s.Lines {
		formulas = append(append(append(formulas, line.Targets...), line.Values...), line.Lefts...)
	}
	return formulas
}

// assigned returns the names that the lines assign.
func (s *Step) assigned() map[string]bool {
	names := map[string]bool{}
	for _, line := range s.Lines {
		for _, target := range line.Targets {
			names[nameOf(target)] = true
		}
	}
	return names
}

// nameOf returns the name that some tokens spell, or else their text.
func nameOf(ts source.Tokens) string {
	if name, ok := ts.Name(); ok {
		return name
	}
	return ts.String()
}

// calls reports whether a name stands as a function.
func (s *Step) calls(name string, results []source.Tokens) (found bool) {
	for _, formula := range append(s.Formulas(), results...) {
		formula.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
			next := ts.At(i + 1)
			found = found || ts[i].Is(name) && next.IsAttached() && (next.IsGroup("(") || next.Is("'"))
			return nil, 0
		})
	}
	return found
}
