package lines

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// fromOpenMM reads the calls that build OpenMM's CustomIntegrator. In their formulas, f is the force at the present x,
// which is −∇f(x) here, and gaussian is a new normal number in each statement.
func (s *Step) fromOpenMM(statements []source.Statement) (plain []source.Statement) {
	for _, statement := range statements {
		words, length := statement.Value.Path(0)
		call := statement.Value.At(length)
		if words == nil || len(statement.Value) != length+1 || !call.IsGroup("(") {
			plain = append(plain, statement)
			continue
		}
		arguments := call.Inside.Items()
		isNamed := len(arguments) == 2 && isQuoted(arguments[0])
		switch method := words[len(words)-1]; {
		case method == "CustomIntegrator", method == "addUpdateContextState", method == "addPerDofVariable":
		case method == "addConstrainPositions", method == "addConstrainVelocities":
			s.warnAt(statement.Place, "constraints are left out")
		case method == "addGlobalVariable" && isNamed:
			plain = append(plain, assignmentTo(arguments[0][0], arguments[1], statement.Place))
		case method == "addComputePerDof" && isNamed && isQuoted(arguments[1]):
			plain = append(plain, s.computation(arguments[0][0], arguments[1][0])...)
		default:
			plain = append(plain, statement)
		}
	}
	return plain
}

// computation reads "a + b; b = …", in which the definitions follow their use.
func (s *Step) computation(target, expression source.Token) (statements []source.Statement) {
	draw := fmt.Sprint("gaussian", len(s.Noise)+1)
	tokens := s.plainTokens(expression.Unquoted()).Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		switch t := ts[i]; {
		case t.Is("gaussian"):
			if !slices.Contains(s.Noise, draw) {
				s.Noise = append(s.Noise, draw)
			}
			return s.word(ts[i:i+1], draw), 1
		case t.Is("uniform", "energy"):
			t.Place.Raisef("OpenMM's %s is not supported", t.Text)
		case t.Kind == source.Word && strings.TrimRight(t.Text, "0123456789") == "f": // f1 is the force of group 1
			return source.Tokens{ts[i:i+1].As(source.Symbol, "(-∇"+t.Text+"(x))")}, 1
		}
		return nil, 0
	})
	parts := tokens.Split(";")
	for _, definition := range slices.Backward(parts[1:]) {
		statements = append(statements, definition.Statements()...)
	}
	if len(parts[0]) == 0 || len(target.Unquoted()) == 0 {
		expression.Place.Raisef("expected the name of a variable and a formula")
	}
	return append(statements, assignmentTo(target, parts[0], expression.Place))
}

func isQuoted(argument source.Tokens) bool {
	return len(argument) == 1 && argument[0].Kind == source.Quoted
}

func assignmentTo(quotedName source.Token, value source.Tokens, place fault.Place) source.Statement {
	return source.Statement{Place: place, Targets: []source.Tokens{quotedName.Unquoted()}, Value: value}
}
