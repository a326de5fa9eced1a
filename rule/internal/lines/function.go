package lines

import (
	"maps"
	"slices"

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
	var helpers []source.Function
	for _, f := range functions {
		switch {
		case f.Name == "__init__":
			s.warnAt(f.Place, "__init__ is left out, so what it sets is a constant or a start")
		case called[f.Name]:
			helpers = append(helpers, f)
		case chosen.Name != "":
			f.Place.Raisef("neither of %s and %s calls the other; give the function of one step", chosen.Name, f.Name)
		default:
			chosen.Function = f
		}
	}
	chosen.unpackState()
	own := chosen.ownNames()
	for _, f := range helpers {
		s.define(f, own)
	}
	outside = s.withoutDefinitions(outside, own)
	for _, statement := range outside {
		if chosen.Name != "" && !isConstantFor(chosen.Function, statement) {
			statement.Place.Raisef("this stands outside the function %s, and is no constant for it; "+
				"give only the step", chosen.Name)
		}
	}
	chosen.statements = append(outside, s.withoutDefinitions(chosen.Body, nil)...)
	return chosen
}

// unpackState takes x and v for the parameters of a function of y that starts with x, v = y, and needs y no more.
func (b *body) unpackState() {
	if len(b.Body) == 0 || len(b.Body[0].Targets) != 1 || b.Body[0].Operator != "" {
		return
	}
	vector, parts := b.Body[0].Value.String(), itemsOf(b.Body[0].Targets[0])
	at := slices.IndexFunc(b.Parameters, func(p source.Parameter) bool { return p.Name.Text == vector })
	later := list.Map(b.Body[1:], func(statement source.Statement) source.Tokens { return statement.Value })
	if at < 0 || len(parts) < 2 || Mentions(append(later, b.Results...)...)[vector] {
		return
	}
	parameterOf := func(part source.Tokens) source.Parameter {
		return source.Parameter{Name: part.As(source.Word, part.String())}
	}
	b.Parameters, b.Body = slices.Replace(b.Parameters, at, at+1, list.Map(parts, parameterOf)...), b.Body[1:]
}

// ownNames returns those to which the function gives a value.
func (b *body) ownNames() map[string]bool {
	own := map[string]bool{}
	for _, statement := range b.Body {
		maps.Copy(own, Mentions(statement.Targets...))
	}
	for _, parameter := range b.Parameters {
		own[parameter.Name.Text] = own[parameter.Name.Text] || parameter.Default != nil
	}
	return own
}

// handsOn reports whether the caller can see a name that is assigned. With results, it sees only those.
func (b *body) handsOn(name string, isAttribute bool) bool {
	isParameter := slices.ContainsFunc(b.Parameters, func(p source.Parameter) bool { return p.Name.Text == name })
	return b.Name == "" || b.Results == nil && (isParameter || isAttribute)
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
