package source

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Function is a definition in Python, Julia, MATLAB, Fortran, or a language with braces.
type Function struct {
	Place      fault.Place // of its name
	Name       string
	Parameters []Parameter
	Body       []Statement
	// Results holds what it returns.
	Results  []Tokens
	IsPython bool
}

// Parameter is an argument of a function, without its type.
type Parameter struct {
	Name    Token
	Default Tokens
}

// Functions takes the definitions of functions out of a text, and returns the statements that stand outside them.
func (ts Tokens) Functions() (functions []Function, outside []Statement) {
	var rest Tokens
	for len(ts) > 0 {
		line := ts[:ts.lineEnd(0)]
		head, body, length := ts.definition(line)
		switch {
		case length > 0:
			functions = append(functions, newFunction(head, body))
		case line.Last().Is(":") && (line[0].Is("class") || line[0].Is("with") && line.Index("no_grad") > 0),
			line.isDecorator():
			length = len(line)
		default:
			length = min(len(line)+1, len(ts))
			rest = append(rest, ts[:length]...)
		}
		ts = ts[length:]
	}
	return functions, rest.Statements()
}

func (ts Tokens) isDecorator() bool {
	_, length := ts.Path(1)
	return ts.At(0).Is("@") && length > 0 && (len(ts) == 1+length || len(ts) == 2+length && ts.Last().IsGroup("("))
}

func (ts Tokens) lineEnd(from int) int {
	for from < len(ts) && ts[from].Kind != Break {
		from++
	}
	return from
}

var controlWords = strings.Fields("if else elif elseif for while do switch case")

// Branch returns the first token that makes a branch or a loop.
func (ts Tokens) Branch() (branch Token, found bool) {
	ts.Walk(func(t Token) {
		if !found && (t.Is(controlWords...) || t.Is("where", "?", "<", ">", "<=", ">=", "==", "!=")) {
			branch, found = t, true
		}
	})
	return branch, found
}

// definition cuts the function that starts on this first line. The head ends with the parameters.
// The length is 0 if no function starts here.
func (ts Tokens) definition(line Tokens) (head, body Tokens, length int) {
	open := slices.IndexFunc(line, func(t Token) bool { return t.IsGroup("(") })
	if open < 1 || line[:open].Index(controlWords...) >= 0 {
		return nil, nil, 0
	}
	head = line[:open+1]
	braces := slices.IndexFunc(line, func(t Token) bool { return t.IsGroup("{") && !t.InLaTeX })
	if braces < 0 && ts.At(len(line)+1).IsGroup("{") {
		braces = len(line) + 1
	}
	switch {
	case line[0].Is("def") && line.Index(":") > open:
		length = ts.blockEnd(len(line))
		return head, ts[line.Index(":")+1 : length], length
	case open > 1 && braces > open && !line.IsAssignment() && line.Index("where") < 0 && line[0].IsPlainWord():
		return head, ts[braces].Inside, braces + 1
	case head.Index("function", "subroutine", "SUBROUTINE") >= 0:
		start := open + 1
		if line.At(start).Is("where", "::") {
			start = len(line)
		}
		end := start + ts[start:].Index("end", "endfunction", "END", "function")
		if end < start { // MATLAB needs no end
			return head, ts[start:], len(ts)
		} else if ts[end].Is("function") {
			return head, ts[start:end], end
		}
		length = end + 1
		for ts.At(length).Kind == Word { // end subroutine step
			length++
		}
		return head, ts[start:end], length
	}
	return nil, nil, 0
}

// blockEnd finds where Python's indented block ends. If its indentation was lost, it ends at the next def.
func (ts Tokens) blockEnd(end int) int {
	isIndented := func(t Token) bool { return len(t.Gap) > len(ts[0].Gap) }
	hasIndentation := isIndented(ts[end:].Trimmed().At(0)) || !ts[end-1].Is(":")
	for ; end < len(ts); end = ts.lineEnd(end + 1) {
		next := ts.At(end + 1)
		if next.Kind != Break && !isIndented(next) && (hasIndentation || next.Is("def")) {
			break
		}
	}
	return end
}

func newFunction(head, body Tokens) Function {
	name := head[len(head)-2]
	if name.Is("!") { // Julia's mark of a function that changes its arguments
		name = head.At(len(head) - 3)
	}
	f := Function{Place: name.Place, Name: name.Text, Body: body.Statements(), IsPython: head[0].Is("def")}
	for _, item := range head.Last().Inside.Split(",", ";") {
		var parameter Parameter
		if sign := item.Index("="); sign >= 0 {
			item, parameter.Default = item[:sign], item[sign+1:]
		}
		item, _ = item.withoutType()
		item.Walk(func(t Token) {
			if parameter.Name.Text == "" && t.Kind == Word && !slices.Contains(typeWords, t.Text) {
				parameter.Name = t
			}
		})
		if parameter.Name.Text != "" && !parameter.Name.Is("self", "void") {
			f.Parameters = append(f.Parameters, parameter)
		}
	}
	if sign := head.Index("="); sign > 1 { // MATLAB names the results in the head
		f.Results = head[1:sign].results()
	}
	if last := len(f.Body) - 1; last >= 0 && f.Body[last].isResult() {
		f.Results = append(f.Results, f.Body[last].Value.results()...)
		f.Body = f.Body[:last]
	}
	return f
}

// isResult reports whether a last statement gives the function's value, as any formula does in Julia and Rust.
// A call of a method, such as x.add_(v), does not.
func (s Statement) isResult() bool {
	words, length := s.Value.Path(0)
	isMethod := len(words) > 1 && s.Value.At(length).IsGroup("(") && strings.HasSuffix(words[len(words)-1], "_")
	return s.Targets == nil && !isMethod
}

// results returns the x and v of return x, v, which may stand in brackets or in a call such as np.array([x, v]).
func (ts Tokens) results() []Tokens {
	if ts.At(0).Is("return") {
		ts = ts[1:]
	}
	words, length := ts.Path(0)
	isWrapped := len(ts) == length+1 && ts.Last().Kind == Group
	switch {
	case len(ts) == 0, len(ts) == 1 && ts[0].Is("nothing", "None"):
		return nil
	case isWrapped && length == 0 && ts[0].Text == "[" && ts[0].Inside.Index(",", ";") < 0:
		return ts[0].Inside.Operands()
	case isWrapped && (length == 0 || slices.Contains(tuples, words[len(words)-1])):
		return ts.Last().Inside.Trimmed().results()
	}
	return slices.DeleteFunc(ts.Split(",", ";"), func(item Tokens) bool { return len(item) == 0 })
}

var tuples = strings.Fields("array tuple make_pair make_tuple SVector")
