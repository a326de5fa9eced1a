package lines

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

func rewriteStatements(statements []source.Statement, replace func(source.Tokens, int) (source.Tokens, int)) {
	for i := range statements {
		statement := &statements[i]
		statement.Value, statement.Targets = statement.Value.Rewrite(replace), slices.Clone(statement.Targets)
		for j, target := range statement.Targets {
			statement.Targets[j] = target.Rewrite(replace)
		}
	}
}

// asKey writes state.get('m') as state['m'], and state[p]['m'] as state['p']['m'], so that both are attributes.
func asKey(ts source.Tokens, i int) (source.Tokens, int) {
	key := func(at source.Tokens, text string) source.Tokens {
		group := at.As(source.Group, "[")
		group.Inside = source.Tokens{at.As(source.Quoted, text)}
		return source.Tokens{group}
	}
	isGet := func(i int) bool {
		call := ts.At(i + 2)
		return ts.At(i).Is(".") && ts.At(i+1).Is("get") && call.IsGroup("(") && call.Inside.At(0).Kind == source.Quoted
	}
	isKeyNext := isGet(i+1) || ts.At(i+1).IsGroup("[") && ts.At(i+1).Inside.At(0).Kind == source.Quoted
	switch {
	case isGet(i):
		return key(ts[i:i+3], ts[i+2].Inside[0].Text), 3
	case isKeyNext && ts[i].IsGroup("[") && len(ts[i].Inside) == 1 && ts[i].Inside[0].IsPlainWord():
		return key(ts[i:i+1], ts[i].Inside[0].Text), 1
	}
	return nil, 0
}

// isElement reports whether a formula is like buffers[i] or self.m[0].
func isElement(ts source.Tokens) bool {
	_, length := ts.Path(0)
	index := ts.Last()
	return length > 0 && length == len(ts)-1 && index.IsGroup("[") && len(index.Inside) == 1 &&
		(index.Inside[0].Kind == source.Word || index.Inside[0].Kind == source.Number)
}

// separateLookups makes two statements of m, v = state['m'], state['v'], if m or v then changes in place.
func separateLookups(statements []source.Statement, isChanged map[string]bool) (separate []source.Statement) {
	for _, statement := range statements {
		var parts []source.Statement
		values, changes := statement.Value.Split(","), false
		if len(statement.Targets) == 1 && len(statement.Targets[0].Split(",")) == len(values) {
			for i, target := range statement.Targets[0].Split(",") {
				if len(target) == 1 && isLookup(values[i]) && statement.Value[0].Text != target[0].Text {
					part := statement
					part.Targets, part.Value = []source.Tokens{target}, values[i]
					parts, changes = append(parts, part), changes || isChanged[target[0].Text]
				}
			}
		}
		if !changes || len(parts) < len(values) {
			parts = []source.Statement{statement}
		}
		separate = append(separate, parts...)
	}
	return separate
}

func isLookup(ts source.Tokens) bool {
	if len(ts) == 0 {
		return false
	}
	_, count := attributeAt(ts, 0)
	return count == len(ts) || isElement(ts)
}

// nameElements makes a variable of the buffers[i] in buf = buffers[i], if buf then changes it in place.
func (t *tensors) nameElements(statements []source.Statement) []source.Statement {
	t.survey(statements)
	isChanged, assignments := map[string]bool{}, map[string]int{}
	for _, statement := range statements {
		if statement.Targets == nil && t.isInPlace(statement.Value) {
			isChanged[statement.Value[0].Text] = true
		}
		for _, target := range statement.Targets {
			if statement.Operator != "" && t.areTensors {
				isChanged[target.At(0).Text] = true
			} else {
				target.Walk(func(word source.Token) { assignments[word.Text]++ })
			}
		}
	}
	statements = separateLookups(statements, isChanged)
	for i := 0; i < len(statements); i++ {
		statement := statements[i]
		if len(statement.Targets) != 1 || statement.Operator != "" || !isElement(statement.Value) {
			continue
		}
		name, element := statement.Targets[0].String(), statement.Value
		if !isChanged[name] {
			continue
		}
		if assignments[name] == 1 {
			statements = slices.Delete(statements, i, i+1)
			i--
		} else {
			name += "_stored"
		}
		rewriteStatements(statements, func(ts source.Tokens, at int) (source.Tokens, int) {
			run := ts[at:min(at+len(element), len(ts))]
			if followsDot(ts, at) || run.String() != element.String() {
				return nil, 0
			}
			return t.word(run, name), len(run)
		})
	}
	return statements
}
