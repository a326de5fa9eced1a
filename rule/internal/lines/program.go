package lines

import (
	"regexp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// inPlainCalls rewrites what programs spell so that it would pass for a product, or for nothing at all.
func inPlainCalls(document *source.Document) source.Tokens {
	tokens := document.Tokens
	if document.IsC() {
		tokens = tokens.Rewrite(withoutTypeSuffix).Rewrite(withInitialValue)
	}
	mayBeJulia := tokens.Index("function") >= 0
	for i, t := range tokens {
		mayBeJulia = mayBeJulia || t.Is(".") && tokens.At(i+1).Is("+", "-", "*", "/", "=", "+=", "-=")
	}
	// The dot of force.(x) is Julia's, and that of p.(x + y) is a dot product.
	withoutBroadcast := func(ts source.Tokens, i int) (source.Tokens, int) {
		call := ts.At(i + 1)
		isAttached := ts[i].IsAttached() && call.IsAttached()
		isDotted := ts[i].Is(".") && ts.At(i-1).IsPlainWord() && call.IsGroup("(") && isAttached
		if isDotted && (mayBeJulia || len(call.Inside) == 1) {
			return nil, 1
		}
		return nil, 0
	}
	return tokens.Rewrite(withoutBroadcast).Rewrite(withPlainFunction).Rewrite(withoutCopy)
}

// withoutTypeSuffix drops the L of C's 0.5L.
func withoutTypeSuffix(ts source.Tokens, i int) (with source.Tokens, count int) {
	if next := ts.At(i + 1); ts[i].Kind == source.Number && next.IsAttached() && next.Is("F", "L", "l", "u", "U") {
		return source.Tokens{ts[i:i+2].As(source.Number, ts[i].Text)}, 2
	}
	return nil, 0
}

// withInitialValue writes C++'s double y(x); with a sign, and tells it from the prototype double f(double);.
func withInitialValue(ts source.Tokens, i int) (with source.Tokens, count int) {
	name, value := ts[i], ts.At(i+1)
	isDeclared := ts.At(i-1).Is("double", "float", "auto") && name.IsPlainWord() && value.IsGroup("({")
	if !isDeclared || !ts.At(i+2).Is(";", ",") || len(value.Inside) == 0 {
		return nil, 0
	}
	if value.Inside[0].Is("double", "float", "const", "void", "int", "long") || value.Inside.At(1).Kind == source.Word {
		return nil, 0
	}
	return source.Tokens{name, ts[i+1:i+2].As(source.Symbol, "="), value.Inside.InBrackets()}, 2
}

// withPlainFunction writes (*f)(x) as f(x), and both (∇f)(x) and grad(f)(x) as ∇f(x).
func withPlainFunction(ts source.Tokens, i int) (with source.Tokens, count int) {
	words, length := ts.Path(i)
	head, call := ts.At(i+length), ts.At(i+length+1)
	if !head.IsGroup("(") || !call.IsGroup("(") || !call.IsAttached() || followsDot(ts, i) {
		return nil, 0
	}
	inside := head.Inside
	isMarked := len(inside) == 2 && inside[1].IsPlainWord()
	isPrimed := len(inside) == 2 && inside[0].IsPlainWord() && inside[1].Is("'", "′")
	isArgument := ts.At(i-1).Kind == source.Word && head.IsAttached()
	switch {
	case length > 0 && words[len(words)-1] == "grad" && len(inside) == 1 && inside[0].IsPlainWord():
		with = source.Tokens{ts[i:i+length].As(source.Symbol, "∇"), inside[0]}
	case length > 0:
		return nil, 0
	case isMarked && inside[0].Is("*"):
		with = slices.Clone(inside[1:])
	case isMarked && inside[0].Is("∇", `\nabla`), isPrimed && !isArgument:
		with = slices.Clone(inside)
	default:
		return nil, 0
	}
	with[0].Gap = " "
	return with, length + 1
}

// withoutCopy leaves the brackets of copy(x), so that the value is not taken for another name of x.
func withoutCopy(ts source.Tokens, i int) (with source.Tokens, count int) {
	words, length := ts.Path(i)
	call := ts.At(i + length)
	if length == 0 || followsDot(ts, i) || !call.IsGroup("(") || len(call.Inside) == 0 || call.Inside.Index(",") >= 0 {
		return nil, 0
	}
	isFunction := len(words) == 1 || ts[i].Is(libraries...) || ts[i].Is("copy")
	if !isFunction || !ts[i+length-1].Is("copy", "deepcopy") {
		return nil, 0
	}
	return nil, length
}

// refuseFalseProducts finds the calls and indices that a formula would take for factors.
func (s *Step) refuseFalseProducts(formula source.Tokens, assigned map[string]bool, isInFunction bool) {
	formula.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		if words, length := ts.Path(i); len(words) > 1 && !followsDot(ts, i) && ts.At(i+length).IsGroup("(") {
			call, method := ts[i:i+length+1], words[len(words)-1]
			_, isSymbol := syntax.Familiar(words[0])
			isLong := func(word string) bool { return len([]rune(strings.TrimRight(word, "0123456789_"))) > 2 }
			isOwner := isLong(words[0]) && !isSymbol || isLong(method) && method != "grad" && method != "cross"
			isProduct := slices.Contains(parsed(call, nil).Ops, '.')
			if isProduct && !ts[i].Is(libraries...) && (isInFunction || isOwner && !assigned[words[0]]) {
				call.Place().Raisef("a method of %s has no meaning here; write it as the function %s(…), "+
					"or a dot product with ·", words[0], method)
			}
		}
		next := ts.At(i + 1)
		if !ts[i].IsGroup("(") || !next.IsAttached() {
			return nil, 0
		}
		isCall := ts.At(i-1).IsPlainWord() && ts[i].IsAttached() && !ts.At(i-1).Is(s.Name)
		isLoneIndex := len(next.Inside) == 1 && (next.Inside[0].Kind != source.Word || isIndexLetter(next.Inside[0]))
		switch {
		case next.IsGroup("[") && (isInFunction || isLoneIndex):
			next.Place.Raisef("a component of a value cannot be taken; give each component a function of its own, " +
				"or write * before a factor")
		case next.IsGroup("(") && isCall && (isInFunction || next.Inside.Index(",") >= 0):
			next.Place.Raisef("the value of a call cannot be called; give that function a name, " +
				"or write * before a factor")
		}
		return nil, 0
	})
}

var staticWord = regexp.MustCompile(`\bstatic\b`)

// withoutStarts drops the declarations of a function that give a variable its value at the first call only:
// those with C's static, and in Fortran all.
func (s *Step) withoutStarts(statements []source.Statement, isFortran bool) (kept []source.Statement) {
	assignments := map[string]int{}
	for _, statement := range statements {
		for _, name := range list.Map(statement.Targets, source.Tokens.String) {
			assignments[name]++
		}
	}
	for _, statement := range statements {
		if len(statement.Targets) == 1 && assignments[statement.Targets[0].String()] > 1 {
			target := statement.Targets[0]
			before := target.Place().Source[:target.Place().Start]
			declaration := before[strings.LastIndexAny(before, ";{\n")+1:]
			if staticWord.MatchString(declaration) || isFortran && strings.Contains(declaration, "::") {
				s.warnAt(statement.Place, "%v keeps its value from call to call, so this start is left out", target)
				continue
			}
		}
		kept = append(kept, statement)
	}
	return kept
}
