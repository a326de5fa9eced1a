package lines

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

const memberOfValue = "the member %s of a value has no meaning here; " +
	"write a length as |r|, a dot product with ·, and each component as a variable of its own"

// attribute is a member as it was typed, such as self.vel.x, with the names on its path.
type attribute struct {
	path   []string
	tokens source.Tokens
}

func (a attribute) last() string { return a.path[len(a.path)-1] }

// ending joins the last names of the path, as in vel_x.
func (a attribute) ending(length int) string {
	return strings.Join(a.path[max(0, len(a.path)-length):], "_")
}

// attributeAt reads self.v, body->x or state['m'], and returns its path and its number of tokens, or else 0.
func attributeAt(ts source.Tokens, i int) (path []string, count int) {
	if !ts[i].IsPlainWord() || ts[i].Is(libraries...) || followsDot(ts, i) {
		return nil, 0
	}
	path = []string{ts[i].Text}
	for end := i + 1; ; {
		next, after := ts.At(end), ts.At(end+1)
		isKey := next.IsGroup("[") && len(next.Inside) == 1 && next.Inside[0].Kind == source.Quoted
		isMember := next.Is(".", "->") && next.IsAttached() && after.IsPlainWord() && after.IsAttached()
		belongsToTensor := after.Is("data", "grad")
		if ts.At(end + 2).IsGroup("(") { // of all calls, only self.force(x) is an attribute
			belongsToTensor = isTensorMethod(after) || !ts[i].Is("self", "this")
		}
		switch {
		case isKey && next.Inside[0].Text != "":
			path, end = append(path, next.Inside[0].Text), end+1
		case isMember && !belongsToTensor:
			path, end = append(path, after.Text), end+2
		case len(path) == 1:
			return nil, 0
		default:
			return path, end - i
		}
	}
}

func followsDot(ts source.Tokens, i int) bool {
	return ts.At(i-1).Is(".") && ts[i].IsAttached() && ts.At(i-2).Kind != source.Number
}

func isTensorMethod(word source.Token) bool {
	_, isMethod := tensorMethods[strings.TrimSuffix(word.Text, "_")]
	return isMethod
}

// isProperty tells, at the dot, r.mag and pos.x from the dot products p.x and v.B.
func (t *tensors) isProperty(ts source.Tokens, dot int) bool {
	member := ts[dot+1]
	isOperand := t.alone[member.Text] || syntax.IsMatrixName(member.Text) || ts.At(dot+2).IsGroup("(")
	return member.IsPlainWord() && ts[dot].IsAttached() && followsDot(ts, dot+1) && !isOperand
}

// survey returns the attributes, each spelling once, and the words that are no part of one.
func (t *tensors) survey(statements []source.Statement) (attributes []attribute, bare map[string]bool) {
	bare, t.alone = map[string]bool{}, map[string]bool{}
	isSeen := map[string]bool{}
	note := func(ts source.Tokens, i int) (source.Tokens, int) {
		word := ts[i]
		isInPlace := isTensorMethod(word) && strings.HasSuffix(word.Text, "_")
		isTorchs := isInPlace || word.Is("data", "grad", "clone", "detach")
		t.areTensors = t.areTensors || isTorchs && ts.At(i-1).Is(".")
		path, count := attributeAt(ts, i)
		if count == 0 {
			bare[word.Text] = true
			t.alone[word.Text] = t.alone[word.Text] || !followsDot(ts, i)
		} else if typed := ts[i : i+count]; !isSeen[typed.String()] {
			isSeen[typed.String()] = true
			attributes = append(attributes, attribute{path, typed})
		}
		return nil, count
	}
	for _, statement := range statements {
		for _, formula := range append(slices.Clone(statement.Targets), statement.Value) {
			formula.Rewrite(note)
		}
	}
	return attributes, bare
}

// mereCopies returns the attributes, as typed, that never change and are copied as in lr = self.lr.
func mereCopies(statements []source.Statement) map[string]bool {
	assignments, copies := map[string]int{}, map[string]string{}
	for _, statement := range statements {
		for _, target := range statement.Targets {
			assignments[target.String()]++
			if len(statement.Value) == 0 {
				continue
			}
			path, count := attributeAt(statement.Value, 0)
			if count == len(statement.Value) && path[len(path)-1] == target.String() {
				copies[statement.Value.String()] = target.String()
			}
		}
	}
	isCopy := map[string]bool{}
	for typed, name := range copies {
		isCopy[typed] = assignments[name] == 1 && assignments[typed] == 0
	}
	return isCopy
}

// chooseNames calls each attribute by the shortest ending of its path that nothing else has: self.v is v, and
// self.vel.x beside self.pos.x is vel_x. Two paths never get one name.
func (t *tensors) chooseNames(statements []source.Statement) {
	attributes, bare := t.survey(statements)
	isCopy := mereCopies(statements)
	isPath, owners := map[string]bool{}, map[string]int{} // owners counts the paths that have an ending
	for _, a := range attributes {
		if key := strings.Join(a.path, "."); !isPath[key] {
			isPath[key] = true
			for length := range len(a.path) {
				owners[a.ending(length+1)]++
			}
		}
	}
	t.names = map[string]string{}
	for _, a := range attributes {
		if bare[a.path[0]] && a.tokens[1].Is(".") { // in p.x, where p is a variable, the dot is a product
			continue
		}
		if isPath[strings.Join(a.path[:len(a.path)-1], ".")] {
			a.tokens.Place().Raisef(memberOfValue, a.last())
		}
		typed, name := a.tokens.String(), ""
		for length := len(a.path); length > 0; length-- {
			ending := a.ending(length)
			if owners[ending] == 1 && (!bare[ending] || length == 1 && isCopy[typed]) {
				name = ending
			}
		}
		if name == "" {
			a.tokens.Place().Raisef("this would be called %s, as something else is; rename one", a.ending(len(a.path)))
		}
		t.names[typed], t.isAttribute[name] = name, !a.tokens[1].Is("->")
	}
}
