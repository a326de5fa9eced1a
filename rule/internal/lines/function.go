package lines

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// body is the function that makes the step. Without one it is the zero Function.
type body struct {
	source.Function
	// statements holds the constants that stand outside the function, and then its own statements.
	statements []source.Statement
}

// chooseBody takes for the step the function that no other statement calls. The others define what it calls.
func (s *Step) chooseBody(functions []source.Function, outside []source.Statement) body {
	called := map[string]bool{}
	for _, f := range slices.Concat(functions, []source.Function{{Body: outside}}) {
		formulas := list.Map(f.Body, func(statement source.Statement) source.Tokens { return statement.Value })
		for name := range Mentions(append(formulas, f.Results...)...) {
			called[name] = called[name] || name != f.Name
		}
	}
	var chosen body
	for _, f := range functions {
		switch {
		case f.Name == "__init__":
			s.warnAt(f.Place, "__init__ is left out, so what it sets is a constant or a start")
		case called[f.Name]:
			s.define(f)
		case chosen.Name != "":
			f.Place.Raisef("neither of %s and %s calls the other; give the function of one step", chosen.Name, f.Name)
		default:
			chosen.Function = f
		}
	}
	for _, statement := range outside {
		if chosen.Name != "" && !isConstantFor(chosen.Function, statement) {
			statement.Place.Raisef("this stands outside the function %s, and is no constant for it; give only the step", chosen.Name)
		}
	}
	chosen.statements = append(outside, chosen.Body...)
	return chosen
}

// isConstantFor reports whether a statement assigns what a function neither takes nor changes.
func isConstantFor(f source.Function, statement source.Statement) bool {
	own := map[string]bool{}
	for _, parameter := range f.Parameters {
		own[parameter.Name.Text] = true
	}
	for _, inner := range f.Body {
		for name := range Mentions(inner.Targets...) {
			own[name] = true
		}
	}
	for name := range Mentions(statement.Targets...) {
		if own[name] {
			return false
		}
	}
	return statement.Targets != nil && statement.Operator == ""
}

// define makes a setting of a function that the step calls, with its local names written out.
func (s *Step) define(f source.Function) {
	const mostLocals = 20 // each may double the length
	locals := map[string]source.Tokens{}
	writtenOut := func(formula source.Tokens) source.Tokens {
		refuseBranch(formula)
		return formula.WithoutCasts().Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
			value := locals[ts[i].Text]
			if value == nil || ts[i].Kind != source.Word {
				return nil, 0
			}
			return source.Tokens{value.InBrackets()}, 1
		})
	}
	for _, statement := range f.Body {
		value := writtenOut(statement.Value)
		if len(statement.Targets) != 1 || len(statement.Targets[0]) != 1 || statement.Operator != "" || len(f.Body) > mostLocals {
			statement.Place.Raisef("a function that the step calls holds up to %d lines NAME = EXPR", mostLocals)
		}
		locals[statement.Targets[0][0].Text] = value
	}
	if len(f.Results) != 1 || f.Parameters == nil {
		f.Place.Raisef("a function that the step calls takes some numbers and returns one; give the step on its own")
	}
	names := list.Map(f.Parameters, func(p source.Parameter) string { return p.Name.Text })
	s.Settings = append(s.Settings, f.Name+"("+strings.Join(names, ",")+")="+writtenOut(f.Results[0]).String())
}

// takeDefinitions makes settings of the lines such as F(x) = -x^3.
func (s *Step) takeDefinitions() {
	s.Lines = slices.DeleteFunc(s.Lines, func(line Line) bool {
		head := line.Targets[0]
		if len(line.Targets) > 1 || line.Operator != "" || len(head) != 2 || !head[1].IsGroup("(") || head[0].Kind != source.Word {
			return false
		}
		isFormal := func(item source.Tokens) bool {
			return len(item) == 1 && item[0].Kind == source.Word && !isIndexLetter(item[0])
		}
		if items := head[1].Inside.Items(); len(items) == 0 || !isFormal(items[len(items)-1]) {
			return false
		}
		s.Settings = append(s.Settings, head.String()+"="+line.Values[0].String())
		return true
	})
}

// addResults makes what a function returns the next state, and its default values settings.
func (s *Step) addResults(f source.Function) {
	var variables []string
	for _, parameter := range f.Parameters {
		switch name := parameter.Name.Text; {
		case parameter.Default != nil && name == s.Name:
			s.warnAt(parameter.Default.Place(), "the step stays a symbol, so its default value is left out")
		case parameter.Default != nil:
			s.Settings = append(s.Settings, name+"="+parameter.Default.WithoutCasts().String())
		case name != s.Name && !s.calls(name, f.Results):
			variables = append(variables, name)
		}
	}
	if f.Results == nil {
		return
	}
	targets := s.resultTargets(f, variables)
	for name := range s.assigned() {
		if slices.Contains(variables, name) && !slices.Contains(targets, name) {
			s.warnAt(f.Place, "%s is changed and not returned; it is read as changed in place, and so as part of the state", name)
		}
	}
	line := Line{Place: f.Results[0].Place()}
	for i, result := range f.Results {
		refuseBranch(result)
		if result.String() != targets[i] {
			line.Targets = append(line.Targets, s.word(result, targets[i]))
			line.Values = append(line.Values, result.WithoutCasts())
		}
	}
	if line.Targets != nil {
		s.Lines = append(s.Lines, line)
	}
}

// resultTargets matches the results with the variables: by their names if that tells, and otherwise by their order.
func (s *Step) resultTargets(f source.Function, variables []string) (targets []string) {
	assigned := s.assigned()
	for _, result := range f.Results {
		name := result.String()
		if stem, isNext := stemOfNext(name); isNext && !slices.Contains(variables, name) {
			name = stem
		}
		isKept := slices.Contains(variables, name) || len(variables) == 0 && assigned[name]
		if isKept && !slices.Contains(targets, name) {
			targets = append(targets, name)
		}
	}
	if len(targets) == len(f.Results) {
		return targets
	}
	if len(variables) > len(f.Results) {
		variables = slices.DeleteFunc(slices.Clone(variables), func(name string) bool { return name == "t" })
	}
	if len(variables) < len(f.Results) {
		f.Place.Raisef("%s returns %d values, and takes only %d that could be its state", f.Name, len(f.Results), len(variables))
	}
	if len(variables) > len(f.Results) {
		s.warnAt(f.Place, "what %s returns is read as the next %s", f.Name, strings.Join(variables[:len(f.Results)], ", "))
	}
	return variables[:len(f.Results)]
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
