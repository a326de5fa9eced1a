package lines

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// define makes a setting of a function that the step calls, with its local names written out.
// A setting has no scope, so it must not hold a global with the name of one of the step's own variables.
func (s *Step) define(f source.Function, stepsOwn map[string]bool) {
	if _, isTaken := s.helpers[f.Name]; isTaken {
		f.Place.Raisef("%s is defined twice; keep one definition", f.Name)
	}
	if len(f.Results) != 1 || f.Parameters == nil {
		f.Place.Raisef("a function that the step calls takes some numbers and returns one; give the step on its own")
	}
	s.helpers[f.Name] = f.Parameters
	names := list.Map(f.Parameters, func(p source.Parameter) string { return p.Name.Text })
	value := valueOf(f)
	refuseGlobals := func(formula source.Tokens, bound []string) {
		formula.Walk(func(t source.Token) {
			if t.Kind == source.Word && stepsOwn[t.Text] && !slices.Contains(bound, t.Text) && !t.Is("self") {
				t.Place.Raisef("%s is global in %s, and the step has its own; rename one", t.Text, f.Name)
			}
		})
	}
	refuseGlobals(value, names)
	for _, parameter := range f.Parameters {
		refuseGlobals(parameter.Default, nil)
	}
	s.definitions = append(s.definitions, definition{f.Name, names, value})
}

// definition is a function that the step calls, as one formula.
type definition struct {
	name       string
	parameters []string
	value      source.Tokens
}

// globalsOfHelpers returns their formulas without the parameters, which the step does not see.
func (s *Step) globalsOfHelpers() []source.Statement {
	return list.Map(s.definitions, func(d definition) source.Statement {
		return source.Statement{Value: d.value.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
			if !ts[i].Is(d.parameters...) || followsDot(ts, i) {
				return nil, 0
			}
			return source.Tokens{ts[i:i+1].As(source.Number, "0")}, 1
		})}
	})
}

// setHelpers makes a setting of each, in which an attribute has the name that it has in the step.
func (t *tensors) setHelpers() {
	for _, d := range t.definitions {
		value := d.value.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
			path, count := attributeAt(ts, i)
			if count == 0 {
				return nil, 0
			}
			typed := ts[i : i+count]
			name := t.names[typed.String()]
			switch {
			case ts[i].Is(d.parameters...) && t.isProperty(ts, i+1) && !ts[i+2].Is(d.parameters...):
				typed.Place().Raisef(memberOfValue, path[len(path)-1])
			case ts[i].Is(d.parameters...) || name == "":
				return nil, 0
			case slices.Contains(d.parameters, name):
				typed.Place().Raisef("this would be called %s, as a parameter of %s is; rename one", name, d.name)
			}
			return t.word(typed, name), count
		})
		t.refuseFalseProducts(value, t.assigned(), false)
		t.Settings = append(t.Settings, d.name+"("+strings.Join(d.parameters, ",")+")="+value.String())
	}
}

// valueOf returns the result of a function as one formula.
func valueOf(f source.Function) source.Tokens {
	const mostLocals = 20 // each may double the length
	locals := map[string]source.Tokens{}
	writtenOut := func(formula source.Tokens) source.Tokens {
		refuseBranch(formula)
		return formula.WithoutCasts().Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
			value := locals[ts[i].Text]
			if value == nil || ts[i].Kind != source.Word || followsDot(ts, i) && ts.At(i-2).Is("self", "this") {
				return nil, 0
			}
			return source.Tokens{value.InBrackets()}, 1
		})
	}
	for _, statement := range f.Body {
		if len(statement.Targets) != 1 || len(statement.Targets[0]) != 1 || len(f.Body) > mostLocals {
			refuseBranch(statement.Value)
			statement.Place.Raisef("a function that the step calls holds up to %d lines NAME = EXPR", mostLocals)
		}
		target, value := statement.Targets[0][0], statement.Value
		if statement.Operator != "" {
			if locals[target.Text] == nil {
				statement.Place.Raisef("this may change %s for the caller too; use another name", target.Text)
			}
			value = source.Tokens{target, value.As(source.Symbol, statement.Operator), value.InBrackets()}
		}
		locals[target.Text] = writtenOut(value)
	}
	return writtenOut(f.Results[0])
}

// asFunction reads a line such as F(x) = -x^3, and tells it from the x(n) = … of a recurrence.
func asFunction(statement source.Statement) (f source.Function, ok bool) {
	if len(statement.Targets) != 1 || statement.Operator != "" {
		return f, false
	}
	head := statement.Targets[0]
	if len(head) != 2 || head[0].Kind != source.Word || !head[1].IsGroup("(") {
		return f, false
	}
	f = source.Function{Place: head[0].Place, Name: head[0].Text, Results: []source.Tokens{statement.Value}}
	for _, item := range head[1].Inside.Items() {
		f.Parameters = append(f.Parameters, source.Parameter{Name: item.As(source.Word, item.String())})
		ok = ok || len(item) == 1 && item[0].Kind == source.Word && !isIndexLetter(item[0])
	}
	return f, ok
}

// withoutDefinitions makes settings of the statements such as F(x) = -x^3, and returns the others.
func (s *Step) withoutDefinitions(statements []source.Statement, stepsOwn map[string]bool) []source.Statement {
	return slices.DeleteFunc(statements, func(statement source.Statement) bool {
		f, isFunction := asFunction(statement)
		if isFunction {
			s.define(f, stepsOwn)
		}
		return isFunction
	})
}

// anonymousAt writes the = lambda x: of Python and the = @(x) of MATLAB as (x) =.
func anonymousAt(ts source.Tokens, i int) (with source.Tokens, count int) {
	parameters := ts.At(i + 2)
	switch {
	case !ts[i].Is("="):
		return nil, 0
	case ts.At(i+1).Is("@") && parameters.IsGroup("("):
		count = 3
	case ts.At(i+1).Is("lambda") && parameters.Kind == source.Word:
		end := i + 3
		for ts.At(end).Is(",") && ts.At(end+1).Kind == source.Word {
			end += 2
		}
		if !ts.At(end).Is(":") {
			return nil, 0
		}
		parameters, count = ts[i+2:end].InBrackets(), end+1-i
	default:
		return nil, 0
	}
	parameters.Gap = ""
	return source.Tokens{parameters, ts[i]}, count
}

// withDefaults adds to a call the default values of the arguments that it leaves out.
func (s *Step) withDefaults(ts source.Tokens, i int) (with source.Tokens, count int) {
	parameters, call := s.helpers[ts.At(i-1).Text], ts[i]
	if parameters == nil || !call.IsGroup("(") {
		return nil, 0
	}
	call.Inside = call.Inside.Rewrite(s.withDefaults)
	for _, parameter := range parameters[min(len(call.Inside.Items()), len(parameters)):] {
		if value := parameter.Default; value != nil {
			call.Inside = slices.Concat(call.Inside, source.Tokens{value.As(source.Symbol, ",")}, value.WithoutCasts())
		}
	}
	return source.Tokens{call}, 1
}
