package codegen

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/internal/mechanics/damping"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

// TestExportedLawsAreThoseOfTheRun translates the laws from Go to Python. With -update it rewrites laws.py.tmpl.
func TestExportedLawsAreThoseOfTheRun(t *testing.T) {
	file := testkit.Must(parser.ParseFile(token.NewFileSet(), "../mechanics/damping/laws.go", nil, 0))
	functions := map[string]*ast.FuncDecl{}
	for _, declaration := range file.Decls {
		if f, ok := declaration.(*ast.FuncDecl); ok {
			functions[f.Name.Name] = f
		}
	}
	text := "{{/* Code generated from damping/laws.go by go test ./internal/codegen -update. DO NOT EDIT. */}}\n"
	for _, method := range slices.Sorted(maps.Keys(torchMethods)) {
		law, ok := damping.Laws[method]
		if !ok {
			continue
		}
		fullName := runtime.FuncForPC(reflect.ValueOf(law.Rate).Pointer()).Name()
		name := fullName[strings.LastIndex(fullName, ".")+1:]
		tr := translator{t: t, functions: functions}
		body := tr.block(functions[name].Body, "    ")
		text += fmt.Sprintf("\n{{define %q}}%s%s%s{{end}}\n", method, tr.helpers, rateHead, strings.TrimRight(body, "\n"))
	}
	testkit.Golden(t, "laws.py.tmpl", text)
}

// translator turns the little of Go that the laws use into Python, and fails the test on anything else.
// The parameters p become the group g.
type translator struct {
	t         *testing.T
	functions map[string]*ast.FuncDecl
	helpers   string // the functions that were called
}

func (tr *translator) block(b *ast.BlockStmt, indent string) (text string) {
	for _, statement := range b.List {
		switch s := statement.(type) {
		case *ast.AssignStmt:
			operator := strings.TrimPrefix(s.Tok.String(), ":")
			text += fmt.Sprintf("%s%s %s %s\n", indent, tr.list(s.Lhs), operator, tr.list(s.Rhs))
		case *ast.ReturnStmt:
			if s.Results == nil {
				tr.t.Fatal("a law's return must name its values")
			}
			text += indent + "return " + tr.list(s.Results) + "\n"
		case *ast.IfStmt:
			if s.Init != nil || s.Else != nil {
				tr.t.Fatal("a law's if has only a condition and a body")
			}
			text += indent + "if " + tr.expression(s.Cond) + ":\n" + tr.block(s.Body, indent+"    ")
		default:
			tr.t.Fatalf("a law cannot hold a %T", s)
		}
	}
	return text
}

func (tr *translator) list(expressions []ast.Expr) string {
	var texts []string
	for _, e := range expressions {
		texts = append(texts, tr.expression(e))
	}
	return strings.Join(texts, ", ")
}

// pythonOperators have the same precedence in both languages.
var pythonOperators = map[token.Token]string{
	token.ADD: "+", token.SUB: "-", token.MUL: "*", token.QUO: "/", token.LAND: "and", token.LOR: "or",
	token.LSS: "<", token.GTR: ">", token.LEQ: "<=", token.GEQ: ">=", token.EQL: "==", token.NEQ: "!=",
}

var wordBreak = regexp.MustCompile(`([a-z])([A-Z])`)

func (tr *translator) expression(expression ast.Expr) string {
	switch e := expression.(type) {
	case *ast.BasicLit:
		if e.Kind == token.INT {
			return e.Value + ".0"
		}
		return e.Value
	case *ast.Ident:
		if e.Name == "p" {
			return "g"
		}
		return e.Name
	case *ast.SelectorExpr:
		name := strings.ToLower(wordBreak.ReplaceAllString(e.Sel.Name, "${1}_$2"))
		if tr.expression(e.X) == "math" {
			return "math." + name
		}
		if name == "step" {
			name = "lr"
		}
		return fmt.Sprintf("g[%q]", name)
	case *ast.ParenExpr:
		return "(" + tr.expression(e.X) + ")"
	case *ast.UnaryExpr:
		if e.Op == token.SUB {
			return "-" + tr.expression(e.X)
		}
	case *ast.BinaryExpr:
		if operator, ok := pythonOperators[e.Op]; ok {
			return tr.expression(e.X) + " " + operator + " " + tr.expression(e.Y)
		}
	case *ast.CallExpr:
		name := tr.expression(e.Fun)
		if f, ok := tr.functions[name]; ok {
			tr.addHelper(f)
		}
		return name + "(" + tr.list(e.Args) + ")"
	}
	tr.t.Fatalf("a law cannot hold this %T", expression)
	return ""
}

// addHelper writes a function that takes the parameters and then numbers, and returns two numbers.
func (tr *translator) addHelper(f *ast.FuncDecl) {
	head := "def " + f.Name.Name + "(g: Group"
	for _, field := range f.Type.Params.List[1:] {
		for _, name := range field.Names {
			head += ", " + name.Name + ": float"
		}
	}
	body := tr.block(f.Body, "    ")
	tr.helpers += head + ") -> tuple[float, float]:\n" + body + "\n\n"
}
