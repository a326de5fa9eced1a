package lines

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// tensorMethods gives PyTorch's methods as formulas in the tensor T, the arguments A and B, and the keyword's factor C.
// With _ after its name, a method changes the tensor in place.
var tensorMethods = map[string]string{
	"add": "T + C A", "sub": "T - C A", "mul": "T*A", "div": "T/A", "pow": "T^A", "neg": "-T", "square": "T^2",
	"addcmul": "T + C A*B", "addcdiv": "T + C A/B", "lerp": "(1 - B)*T + B*A", "reciprocal": "1/T",
	"sqrt": "sqrt(T)", "exp": "exp(T)", "abs": "abs(T)", "sign": "sign(T)", "tanh": "tanh(T)",
	"clone": "T", "detach": "T", "conj": "T", "copy": "T", "copy_": "A", "assign": "A",
	"assign_add": "T + A", "assign_sub": "T - A", "zero": "0",
}

var libraries = strings.Fields("np numpy jnp jax math cmath Math sp sym sympy scipy torch tf mp mpmath Base std")

// tensors rewrites attributes as variables, and changes in place as assignments.
type tensors struct {
	*Step
	names      map[string]string // by the attribute as typed, such as self.v
	alone      map[string]bool   // the words that stand somewhere with no dot before them
	statements []source.Statement
	// shared lists, for a name, all that mean the same tensor since an assignment such as buf = self.v.
	shared map[string][]string
	// areTensors says that the code uses PyTorch's methods or attributes, so that += changes a value in place.
	areTensors, isPython bool
	isAttribute          map[string]bool
}

// fromTensors also rewrites the results, in place.
func (s *Step) fromTensors(statements []source.Statement, f source.Function) []source.Statement {
	t := &tensors{Step: s, shared: map[string][]string{}, isPython: f.IsPython, isAttribute: map[string]bool{}}
	results := f.Results
	statements = slices.Concat(statements, []source.Statement{{Targets: results}})
	rewriteStatements(statements[:len(statements)-1], asKey)
	statements = t.nameElements(statements)
	t.chooseNames(slices.Concat(statements, s.globalsOfHelpers()))
	t.setHelpers()
	for i, result := range results {
		results[i] = t.formula(result)
	}
	for _, statement := range statements[:len(statements)-1] {
		t.add(statement)
	}
	return t.statements
}

func (t *tensors) add(statement source.Statement) {
	if statement.Targets == nil && t.isInPlace(statement.Value) {
		if rest := t.formula(statement.Value); len(rest) > 1 || rest[0].Kind != source.Word {
			statement.Place.Raisef("the value of this statement is lost; " +
				"a change in place starts with the variable, as in x.add_(v)")
		}
		return
	}
	value := t.formula(statement.Value)
	statement.Targets = slices.Clone(statement.Targets)
	for i, target := range statement.Targets {
		statement.Targets[i] = t.formula(target)
	}
	isInPlace := statement.Operator != "" || statement.IsDotted
	if len(statement.Targets) == 1 && !isInPlace {
		target := statement.Targets[0].String()
		if target == value.String() && statement.Value.String() != target { // lr = self.lr
			return
		}
		t.shareItems(statement, value)
	}
	statement.Value = value
	t.statements = append(t.statements, statement)
	if isInPlace && len(t.shared[statement.Targets[0].String()]) > 1 && t.changesAliases(statement) {
		t.updateAliases(statement.Targets[0], statement.Place)
	}
}

// changesAliases decides whether += acts on an array that has further names, or on a number, of which those are copies.
func (t *tensors) changesAliases(statement source.Statement) bool {
	name := statement.Targets[0].String()
	others := slices.DeleteFunc(slices.Clone(t.shared[name]), func(other string) bool { return other == name })
	switch {
	case t.areTensors || statement.IsDotted:
		return true
	case slices.ContainsFunc(others, func(other string) bool { return t.isAttribute[other] }):
		t.warnAt(statement.Place, "this is read as changing %s too, as it does for an array", others[0])
		return true
	case t.isPython || t.isAttribute[name]:
		t.warnAt(statement.Place, "%s is read as a copy; an array would change with %s", others[0], name)
	}
	return false
}

// updateAliases gives the other names of a tensor its new value.
func (t *tensors) updateAliases(tensor source.Tokens, place fault.Place) {
	for _, other := range t.shared[tensor[0].Text] {
		if other != tensor[0].Text {
			targets := []source.Tokens{t.word(tensor, other)}
			t.statements = append(t.statements, source.Statement{Place: place, Targets: targets, Value: tensor})
		}
	}
}

func (t *tensors) isInPlace(ts source.Tokens) bool {
	dot, method := ts.At(len(ts)-3), ts.At(len(ts)-2)
	return dot.Is(".") && changesInPlace(method) && !slices.ContainsFunc(ts, source.Token.IsOperator)
}

func changesInPlace(method source.Token) bool {
	return strings.HasSuffix(method.Text, "_") || strings.HasPrefix(method.Text, "assign")
}

// shareItems applies share to each name of an assignment such as m, v = self.m, self.v.
func (t *tensors) shareItems(statement source.Statement, value source.Tokens) {
	targets, values, typed := statement.Targets[0].Split(","), value.Split(","), statement.Value.Split(",")
	if len(targets) != len(values) || len(typed) != len(values) {
		return
	}
	for i, target := range targets {
		isSwapped := len(targets) > 1 && statement.Targets[0].Index(values[i].String()) >= 0
		isCopied := typed[i].Index("clone", "copy") >= 0 || statement.IsDeclared
		t.share(target.String(), values[i], !isCopied && !isSwapped)
	}
}

// share notes that a name leaves the tensor that it meant, and perhaps means that of another name from now on.
func (t *tensors) share(name string, value source.Tokens, isSameTensor bool) {
	isName := func(member string) bool { return member == name }
	for _, other := range t.shared[name] {
		t.shared[other] = slices.DeleteFunc(slices.Clone(t.shared[other]), isName)
	}
	delete(t.shared, name)
	if len(value) != 1 || value[0].Kind != source.Word || !isSameTensor {
		return
	}
	group := append(slices.Clone(t.shared[value[0].Text]), name, value[0].Text)
	for _, member := range group {
		t.shared[member] = slices.Compact(slices.Sorted(slices.Values(group)))
	}
}

// formula returns a formula without attributes, pointers and methods. It adds a statement for each change in place.
func (t *tensors) formula(ts source.Tokens) (plain source.Tokens) {
	for i := 0; i < len(ts); i++ {
		token, next := ts[i], ts.At(i+1)
		_, count := attributeAt(ts, i)
		isMember := token.Is(".") && next.Kind == source.Word && len(plain) > 0 && !plain.Last().Is(libraries...)
		switch {
		case count > 0 && t.names[ts[i:i+count].String()] != "":
			plain = append(plain, t.word(ts[i:i+count], t.names[ts[i:i+count].String()])...)
			i += count - 1
		case isPointerAt(ts, i):
			next.Gap = token.Gap
			ts = slices.Concat(ts[:i+1], source.Tokens{next}, ts[i+2:])
		case isMember && next.Is("data"):
			i++
		case isMember && next.Is("grad") && plain.Last().Kind == source.Word:
			plain[len(plain)-1] = t.gradient(plain[len(plain)-1:])
			i++
		case isMember && isTensorMethod(next) && ts.At(i+2).IsGroup("("):
			start := lastOperand(plain)
			plain = append(plain[:start:start], t.method(plain[start:], next, ts[i+2])...)
			if next.Is("clone", "copy") && ts.At(i+3).Is(".") { // the next method must not change the original
				plain = append(plain[:start:start], plain[start:].InBrackets())
			}
			i += 2
		case isMember && t.isProperty(ts, i):
			ts[i-1:i+2].Place().Raisef(memberOfValue, next.Text)
		case token.Kind == source.Group:
			token.Inside = t.formula(token.Inside)
			plain = append(plain, token)
		default:
			plain = append(plain, token)
		}
	}
	return plain
}

// isPointerAt tells the star of C's *x from that of a product.
func isPointerAt(ts source.Tokens, i int) bool {
	startsOperand := i == 0 || ts[i-1].IsOperator() || ts[i-1].Is(",")
	next := ts.At(i + 1)
	return ts[i].Is("*") && startsOperand && next.Kind == source.Word && next.IsAttached()
}

// lastOperand returns the index at which it starts: that of the last token, or of the function that this follows.
func lastOperand(ts source.Tokens) int {
	last := len(ts) - 1
	if ts[last].IsAttached() && ts[last].IsGroup("(") && ts.At(last-1).Kind == source.Word {
		return last - 1
	}
	return last
}

// gradient returns the variable for p.grad. PyTorch computes that before the step, so its statement goes first.
func (t *tensors) gradient(tensor source.Tokens) source.Token {
	name := tensor[0].Text + "_grad"
	if !t.Names[name] {
		value := source.Tokens{tensor.As(source.Symbol, "∇f("+tensor[0].Text+")")}
		first := source.Statement{Place: tensor.Place(), Targets: []source.Tokens{t.word(tensor, name)}, Value: value}
		t.statements = slices.Insert(t.statements, 0, first)
	}
	return t.word(tensor, name)[0]
}

// method returns the value of tensor.name(arguments).
func (t *tensors) method(tensor source.Tokens, name, call source.Token) source.Tokens {
	template, ok := tensorMethods[name.Text]
	if !ok {
		template = tensorMethods[strings.TrimSuffix(name.Text, "_")]
	}
	operands, positional := map[string]source.Tokens{"T": tensor}, []string{"A", "B"}
	items := call.Inside.Items()
	hasOneMore := strings.Contains(template, "C") && len(items) == 2+strings.Count(template, "B")
	if hasOneMore && !slices.ContainsFunc(items, source.Tokens.IsAssignment) { // the older add_(-lr, g)
		positional = []string{"C", "A", "B"}
	}
	for _, item := range items {
		letter := ""
		if item.At(1).Is("=") && item[0].Is("alpha", "value") {
			letter, item = "C", item[2:]
		} else if len(positional) > 0 && !item.IsAssignment() {
			letter, positional = positional[0], positional[1:]
		}
		if letter == "" || !strings.Contains(template, letter) || len(item) == 0 {
			call.Place.Raisef("%s does not take these arguments; a factor is given as alpha=… or value=…", name.Text)
		}
		operands[letter] = t.formula(item)
	}
	value := filled(source.Read(template).Tokens, operands, source.Tokens{name, call})
	isVariable := len(tensor) == 1 && tensor[0].Kind == source.Word
	if !changesInPlace(name) || !isVariable {
		return asOperand(value, tensor[0].Gap) // a change to a temporary tensor is seen nowhere else
	}
	place := slices.Concat(tensor, source.Tokens{call}).Place()
	t.statements = append(t.statements, source.Statement{Place: place, Targets: []source.Tokens{tensor}, Value: value})
	t.updateAliases(tensor, place)
	return tensor
}

// filled puts the operands into a template, all of whose own tokens stand for the call.
func filled(template source.Tokens, operands map[string]source.Tokens, call source.Tokens) (value source.Tokens) {
	for _, token := range template {
		operand := operands[token.Text]
		switch {
		case token.Is("C") && operand == nil:
		case token.Is("C"):
			value = append(append(value, asOperand(operand, token.Gap)...), call.As(source.Symbol, " *"))
		case token.Is("T", "A", "B") && operand == nil:
			call.Place().Raisef("an argument is missing")
		case token.Is("T", "A", "B"):
			value = append(value, asOperand(operand, token.Gap)...)
		default:
			token.Place, token.Inside = call.Place(), filled(token.Inside, operands, call)
			value = append(value, token)
		}
	}
	return value
}

// asOperand puts a formula in brackets, unless it is one token.
func asOperand(formula source.Tokens, gap string) source.Tokens {
	operand := formula[0]
	if len(formula) > 1 {
		operand = formula.InBrackets()
	}
	operand.Gap = gap
	return source.Tokens{operand}
}
