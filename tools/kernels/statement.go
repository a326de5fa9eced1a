package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

type language int

const (
	c language = iota
	python
	generic // Go, on the numbers of a program.Arithmetic
)

// kind is a type as Go writes it. That of a function is its result's, and an array counts as a slice.
type kind string

const (
	integer kind = "int"
	number  kind = "float64"
	truth   kind = "bool"
)

func (k kind) element() kind { return kind(strings.TrimPrefix(string(k), "[]")) }

var typeNames = map[kind][3]string{
	"":          {"void", "None", ""},
	integer:     {"int", "int", "int"},
	number:      {"double", "float", "T"},
	truth:       {"int", "bool", "bool"},
	"[]int":     {"const int *", "list[int]", "[]int"},
	"[]float64": {"double *", "list[float]", "[]T"},
}

type translator struct {
	strings.Builder
	target    language
	positions *token.FileSet
	kinds     map[string]kind
	comments  []*ast.CommentGroup // those not yet written
	depth     int
	result    kind // of the present function
}

func (t *translator) pick(inC, inPython, inGeneric string) string {
	return [...]string{inC, inPython, inGeneric}[t.target]
}

func (t *translator) typeName(k kind) string { return typeNames[k][t.target] }

func (t *translator) refuse(node ast.Node) {
	fault.Raisef("%s: this cannot be translated", t.positions.Position(node.Pos()))
}

func (t *translator) line(text string) { t.WriteString(strings.Repeat("    ", t.depth) + text + "\n") }

func (t *translator) simple(text string) { t.line(text + t.pick(";", "", "")) }

// commentsBefore writes the comments up to a place. The generic code has none, as it is not for reading.
func (t *translator) commentsBefore(place token.Pos) {
	for ; len(t.comments) > 0 && t.comments[0].Pos() < place && t.target != generic; t.comments = t.comments[1:] {
		for _, comment := range t.comments[0].List {
			t.line(t.pick("//", "#", "") + strings.TrimPrefix(comment.Text, "//"))
		}
	}
}

func (t *translator) file(file *ast.File) string {
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			t.function(d)
		case *ast.GenDecl:
			if d.Tok == token.CONST {
				t.constants(d)
			} else if d.Tok != token.IMPORT {
				t.refuse(d)
			}
		}
	}
	return t.String()
}

func (t *translator) constants(d *ast.GenDecl) {
	t.line("")
	for _, spec := range d.Specs {
		constant := spec.(*ast.ValueSpec)
		name, k := constant.Names[0].Name, t.kindOf(constant.Values[0])
		t.kinds[name], t.kinds[constantKey(name)] = k, k
		if t.target == generic {
			continue
		}
		t.commentsBefore(spec.Pos())
		definition := name + " = " + t.expression(constant.Values[0], k)
		if k == integer {
			t.simple(t.pick("enum { "+definition+" }", definition, ""))
		} else {
			t.simple(t.pick("static const double "+definition, definition, ""))
		}
	}
}

func (t *translator) function(d *ast.FuncDecl) {
	t.WriteString(t.pick("\n", "\n\n", "\n"))
	t.commentsBefore(d.Pos())
	t.result = ""
	if d.Type.Results != nil {
		t.result = kind(types.ExprString(d.Type.Results.List[0].Type))
	}
	name := d.Name.Name
	t.kinds[name] = t.result
	var parameters []string
	for _, field := range d.Type.Params.List {
		k := kind(types.ExprString(field.Type))
		for _, id := range field.Names {
			t.kinds[id.Name], t.kinds[parameterKey(name, len(parameters))] = k, k
			inC := strings.Replace(t.typeName(k)+" "+id.Name, "* ", "*", 1)
			parameters = append(parameters, t.pick(inC, id.Name+": "+t.typeName(k), id.Name+" "+t.typeName(k)))
		}
	}
	const longestList = 80
	list, result := strings.Join(parameters, ", "), t.typeName(t.result)
	if len(list) > longestList && t.target != generic {
		const newLine = "\n        "
		half := len(parameters) / 2
		list = newLine + strings.Join(parameters[:half], ", ") + "," + newLine + strings.Join(parameters[half:], ", ")
	}
	head := name + "(" + list + ")"
	head = t.pick("static "+result+" "+head, "def "+head+" -> "+result, "func (in Kernels[T]) "+head+" "+result)
	t.block(head, d.Body)
	t.end()
}

func parameterKey(function string, index int) string { return fmt.Sprint(function, " ", index) }

// block leaves its closing bracket to end, or to an else.
func (t *translator) block(head string, body *ast.BlockStmt) {
	t.line(head + t.pick(" {", ":", " {"))
	t.depth++
	for _, s := range body.List {
		t.commentsBefore(s.Pos())
		t.statement(s)
	}
	t.depth--
}

func (t *translator) end() {
	if t.target != python {
		t.line("}")
	}
}

func (t *translator) condition(e ast.Expr) string {
	text := t.expression(e, truth)
	return t.pick("("+text+")", text, text)
}

func (t *translator) statement(statement ast.Stmt) {
	switch s := statement.(type) {
	case *ast.AssignStmt:
		t.assignment(s)
	case *ast.DeclStmt:
		t.array(s.Decl.(*ast.GenDecl).Specs[0].(*ast.ValueSpec))
	case *ast.IncDecStmt:
		t.simple(t.expression(s.X, integer) + " " + s.Tok.String()[:1] + "= 1")
	case *ast.ExprStmt:
		t.simple(t.expression(s.X, ""))
	case *ast.ReturnStmt:
		t.simple("return " + t.expression(s.Results[0], t.result))
	case *ast.BranchStmt:
		t.simple(s.Tok.String())
	case *ast.IfStmt:
		t.branches("if ", s)
	case *ast.RangeStmt:
		t.count(s)
	case *ast.ForStmt:
		if s.Init != nil || s.Post != nil {
			t.refuse(s)
		}
		t.block(t.pick("while ", "while ", "for ")+t.condition(s.Cond), s.Body)
		t.end()
	default:
		t.refuse(s)
	}
}

func (t *translator) assignment(s *ast.AssignStmt) {
	if len(s.Lhs) != 1 {
		t.refuse(s)
	}
	left, right := s.Lhs[0], s.Rhs[0]
	if s.Tok == token.DEFINE {
		name, k := types.ExprString(left), t.kindOf(right)
		value := t.expression(right, k)
		t.kinds[name] = k
		t.simple(t.pick(t.typeName(k)+" "+name+" = ", name+" = ", name+" := ") + value)
		return
	}
	k, operator := t.kindOf(left), s.Tok
	if t.target == generic && k == number && operator != token.ASSIGN {
		right = &ast.BinaryExpr{X: left, Op: operator - token.ADD_ASSIGN + token.ADD, Y: right}
		operator = token.ASSIGN
	}
	t.simple(t.expression(left, k) + " " + operator.String() + " " + t.expression(right, k))
}

// array declares a local array, whose entries C leaves undefined.
func (t *translator) array(spec *ast.ValueSpec) {
	array, ok := spec.Type.(*ast.ArrayType)
	if !ok || len(spec.Names) != 1 {
		t.refuse(spec)
	}
	name, length, element := spec.Names[0].Name, types.ExprString(array.Len), kind(types.ExprString(array.Elt))
	t.kinds[name] = "[]" + element
	zerosInPython := map[kind]string{integer: "0", number: "0.0", truth: "False"}
	zero := zerosInPython[element]
	t.simple(t.pick(t.typeName(element)+" "+name+"["+length+"]", name+" = ["+zero+"] * "+length,
		"var "+name+" ["+length+"]"+t.typeName(element)))
}

func (t *translator) branches(keyword string, s *ast.IfStmt) {
	if s.Init != nil {
		t.refuse(s)
	}
	t.block(keyword+t.condition(s.Cond), s.Body)
	switch other := s.Else.(type) {
	case *ast.IfStmt:
		t.branches(t.pick("} else if ", "elif ", "} else if "), other)
		return
	case *ast.BlockStmt:
		t.block(t.pick("} else", "else", "} else"), other)
	}
	t.end()
}

func (t *translator) count(s *ast.RangeStmt) {
	if t.kindOf(s.X) != integer {
		t.refuse(s)
	}
	index, count, inGo := t.pick("turn", "_", ""), t.expression(s.X, integer), "for range "
	if s.Key != nil {
		index = types.ExprString(s.Key)
		t.kinds[index], inGo = integer, "for "+index+" := range "
	}
	if t.target == c && count == "dim" { // at -O2 a compiler keeps even a loop over three components
		t.line("#pragma GCC unroll 3")
	}
	inC := fmt.Sprintf("for (int %s = 0; %[1]s < %s; %[1]s++)", index, count)
	t.block(t.pick(inC, "for "+index+" in range("+count+")", inGo+count), s.Body)
	t.end()
}
