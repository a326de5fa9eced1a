package lines

import (
	"fmt"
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
	return strings.Join(lefts, ", ") + " " + l.Operator + "= " + strings.Join(list.Map(l.Values, source.Tokens.String), ", ")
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
	tokens := s.plainTokens(document.Tokens).Rewrite(anonymousAt).Rewrite(s.withIndexFirst)
	functions, statements := tokens.Functions()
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

// inSmallLetters is for Fortran, in which X and x are one name.
func inSmallLetters(ts source.Tokens, i int) (with source.Tokens, count int) {
	if ts[i].Kind != source.Word {
		return nil, 0
	}
	return source.Tokens{ts[i:i+1].As(source.Word, strings.ToLower(ts[i].Text))}, 1
}

// plainTokens rewrites what programs and papers spell in their own ways: Δt, 0.5d0, 0.5f and 1//2.
func (s *Step) plainTokens(ts source.Tokens) source.Tokens {
	return ts.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		t, next := ts[i], ts.At(i+1)
		isSuffix := next.Is("f", "f0", "f32", "f64") && next.IsAttached() && !ts.At(i+2).IsGroup("([") && !ts.At(i+2).Is("'", "′")
		switch {
		case t.Is(`\Delta`, "Δ", `\delta`, "∆") && next.Is("t"):
			return s.word(ts[i:i+2], "dt"), 2
		case t.Is("Δt", "δt"):
			return s.word(ts[i:i+1], "dt"), 1
		case t.Is("@") && next.Is(".") && ts.At(i+3).Is("=", "+=", "-=", "*=", "/="):
			return source.Tokens{ts[i+2], next}, 3 // @. x += v is x .+= v
		case t.Is("@") && next.Is(".", "inbounds") && ts.At(i-1).Kind == source.Break: // Julia's macros change no value
			return nil, 2
		case t.Kind == source.Number && strings.Contains(t.Text, ".") && isSuffix:
			return source.Tokens{ts[i:i+2].As(source.Number, t.Text)}, 2
		case t.Kind == source.Number && strings.ContainsAny(t.Text, "dD"):
			t.Text = strings.NewReplacer("d", "e", "D", "e").Replace(t.Text)
			return source.Tokens{t}, 1
		case t.Is("//"):
			s.warnAt(t.Place, "// is read as an exact fraction, as in Julia, and not as Python's division that rounds down")
			t.Text = "/"
			return source.Tokens{t}, 1
		case t.Is("%"):
			t.Place.Raisef("the remainder %% is not smooth, so leave it out; a comment starts with #")
		case t.Is("⊙", `\odot`, "∘"): // a rule works entry by entry anyway
			t.Text = "*"
			return source.Tokens{t}, 1
		}
		return nil, 0
	})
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
		line := Line{Place: statement.Place, Targets: itemsOf(target), Values: itemsOf(value), Operator: statement.Operator}
		if len(line.Targets) != len(line.Values) {
			statement.Place.Raisef("%d names stand on the left, and %d values on the right; a decimal is written with a point",
				len(line.Targets), len(line.Values))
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

// withoutComponentIndex reads x[i] += h*v[i] and x[:] as x, and the y[0] and y[1] of a state vector as y_0 and y_1.
func (s *Step) withoutComponentIndex() {
	indices := map[string]bool{}
	for _, line := range s.Lines {
		for _, target := range line.Targets {
			if len(target) == 2 && target[1].IsGroup("[") && len(target[1].Inside) == 1 {
				indices[target[1].Inside[0].Text] = true
			}
		}
	}
	if len(indices) == 0 {
		return
	}
	s.rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		index := ts.At(i + 1)
		if ts[i].Kind != source.Word || !index.IsGroup("[") || !index.IsAttached() {
			return nil, 0
		}
		if number, ok := index.Inside.Integer(); ok && number >= 0 {
			return s.word(ts[i:i+2], fmt.Sprint(ts[i].Text, "_", number)), 2
		}
		if len(indices) == 1 && indices[index.Inside.String()] {
			return s.word(ts[i:i+2], ts[i].Text), 2
		}
		index.Place.Raisef("a rule treats every component alike, so all of its variables have one and the same index")
		return nil, 0
	})
}
