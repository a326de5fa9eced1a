package lines

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// The names that are taken for the step, in this order, where a rule has no h. The doubtful ones get a warning.
var (
	plainSteps    = strings.Fields("h dt lr learning_rate step_size stepsize")
	doubtfulSteps = strings.Fields("eta alpha tau")
)

func (s *Step) findStepName(given string, results []source.Tokens) string {
	names := Mentions(append(s.Formulas(), results...)...)
	if given == "h" {
		return given
	}
	if given != "" {
		name := fault.Must(syntax.ParseName(given))
		if !names[name] || names["h"] {
			fault.Raisef("the step is called %s, so the rule must hold that name, and no h", name)
		}
		return name
	}
	for _, name := range slices.Concat(plainSteps, doubtfulSteps) {
		if !names[name] {
			continue
		}
		if slices.Contains(doubtfulSteps, name) {
			warning := fmt.Sprintf("the rule holds no h, so %s is read as the step; %s chooses another",
				name, option.StepName)
			s.Warnings = append(s.Warnings, warning)
		}
		return name
	}
	fault.Raisef("the rule holds no step h; %s gives it another name", option.StepName)
	return ""
}

// renameLocalH frees the name h where it is a temporary beside another step, as in h = dt/2.
func (s *Step) renameLocalH(given string, results []source.Tokens) {
	assigned, names := s.assigned(), Mentions(s.Formulas()...)
	isStep := func(name string) bool { return names[name] && !assigned[name] }
	if !assigned["h"] || given == "h" || given == "" && !slices.ContainsFunc(plainSteps, isStep) {
		return
	}
	rename := func(ts source.Tokens, i int) (source.Tokens, int) {
		if !ts[i].Is("h") {
			return nil, 0
		}
		return s.word(ts[i:i+1], "h_local"), 1
	}
	s.rewrite(rename)
	for i, result := range results {
		results[i] = result.Rewrite(rename)
	}
}

// separateStep reads the hk_1, hy_n and hf(y) of a textbook as products. In a program with an h of its own such a word
// may be one name, and so may any other that only ends in a stage: those get a warning.
func (s *Step) separateStep() {
	own, isRecurrence := s.assigned(), false
	for _, line := range s.Lines {
		for _, it := range s.iterates(line.Targets...) {
			own[it.stem], isRecurrence = true, true
		}
	}
	names := Mentions(s.Formulas()...)
	isTextbook := isRecurrence || !slices.ContainsFunc(plainSteps, func(name string) bool { return names[name] })
	isOwn := func(ts source.Tokens) bool {
		it, isIterate := s.iterateAt(ts, 0)
		return own[ts[0].Text] || s.helpers[ts[0].Text] != nil || isIterate && own[it.stem]
	}
	s.rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		word, next := ts[i], ts.At(i+1)
		if !word.IsPlainWord() || len(word.Text) < 2 || word.Text[0] >= utf8.RuneSelf || s.Names[word.Text] {
			return nil, 0
		}
		rest := word
		rest.Text, rest.Gap = strings.TrimLeft(word.Text[1:], "_0123456789"), " "
		if rest.Text == "" || isOwn(source.Tokens{word, next}) {
			return nil, 0
		}
		isCall := len(rest.Text) == 1 && next.IsAttached() && (next.IsGroup("(") || next.Is("'", "′"))
		isStepTimes := word.Text == "h"+rest.Text && (isCall || isOwn(source.Tokens{rest, next}))
		switch {
		case isStepTimes && isTextbook:
			return source.Tokens{ts[i:i+1].As(source.Word, "h"), rest}, 1
		case isStepTimes, own[rest.Text] && strings.Contains(rest.Text, "_") && isRecurrence:
			s.warnAt(word.Place, "%s may be taken for one name; write * between the factors of a product", word.Text)
		}
		return nil, 0
	})
}

// separateBracket reads h(…) as a product, since the step is no function.
func (s *Step) separateBracket(ts source.Tokens, i int) (with source.Tokens, count int) {
	bracket := ts[i]
	if !ts.At(i-1).Is(s.Name) || !bracket.IsGroup("(") || !bracket.IsAttached() || s.isIndex(bracket.Inside) {
		return nil, 0
	}
	bracket.Gap, bracket.Inside = " ", bracket.Inside.Rewrite(s.separateBracket)
	return source.Tokens{bracket}, 1
}

// carries reports whether a formula holds a name even at h = 0, and outside any unknown function.
func (s *Step) carries(formula source.Tokens, name string) bool {
	isKnown := func(word string) bool { return word == name || word == s.Name || s.Names[word] }
	return s.outlivesStep(parsed(formula, isKnown), name)
}

func (s *Step) outlivesStep(n *syntax.Node, name string) bool {
	if s.vanishes(n) || n.Kind == syntax.Call && !syntax.IsElementary(n.Name) {
		return false
	}
	outlives := func(arg *syntax.Node) bool { return s.outlivesStep(arg, name) }
	return n.IsName(name) || slices.ContainsFunc(n.Args, outlives)
}

// vanishes reports whether the step is a factor of a formula.
func (s *Step) vanishes(n *syntax.Node) bool {
	switch n.Kind {
	case syntax.Power:
		return s.vanishes(n.Args[0])
	case syntax.Sum:
		return !slices.ContainsFunc(n.Args, func(arg *syntax.Node) bool { return !s.vanishes(arg) })
	case syntax.Product:
		for i, factor := range n.Args {
			if n.Ops[i] != '/' && s.vanishes(factor) {
				return true
			}
		}
	}
	return n.IsName(s.Name)
}
