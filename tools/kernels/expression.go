package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// library holds the names of Go that the languages spell differently.
var library = map[string][3]string{
	"math.Sqrt":    {"sqrt", "math.sqrt", "in.sqrt"},
	"math.Abs":     {"fabs", "abs", "in.abs"},
	"math.Exp":     {"exp", "math.exp", "in.exp"},
	"math.Floor":   {"floor", "math.floor", "in.floor"},
	"math.NaN()":   {"NAN", "math.nan", "in.nan()"},
	"math.Pi":      {"3.141592653589793", "math.pi", "in.pi"},
	"float64":      {"(double)", "float", "in.whole"},
	"roundingUnit": {"roundingUnit", "roundingUnit", "in.ar.Of(in.ar.Epsilon())"},
	"true":         {"1", "True", "true"},
	"false":        {"0", "False", "false"},
}

var methods = map[token.Token]string{token.ADD: "Add", token.SUB: "Sub", token.MUL: "Mul", token.QUO: "Div"}

func (t *translator) kindOf(expression ast.Expr) kind {
	switch e := expression.(type) {
	case *ast.BasicLit:
		if e.Kind == token.INT {
			return integer
		}
		return number
	case *ast.Ident:
		if e.Name == "true" || e.Name == "false" {
			return truth
		}
		if k, ok := t.kinds[e.Name]; ok {
			return k
		}
		if e.Name == "float64" {
			return number
		}
	case *ast.SelectorExpr:
		return number
	case *ast.ParenExpr:
		return t.kindOf(e.X)
	case *ast.UnaryExpr:
		return t.kindOf(e.X)
	case *ast.IndexExpr:
		return t.kindOf(e.X).element()
	case *ast.CallExpr:
		return t.kindOf(e.Fun)
	case *ast.BinaryExpr:
		if methods[e.Op] == "" {
			return truth
		}
		return t.operandKind(e)
	}
	t.refuse(expression)
	return ""
}

func (t *translator) operandKind(e *ast.BinaryExpr) kind {
	if t.kindOf(e.Y) == number {
		return number
	}
	return t.kindOf(e.X)
}

// expression translates a value for a place that wants some kind, which decides what a whole literal is.
func (t *translator) expression(expression ast.Expr, wanted kind) string {
	if names, ok := library[types.ExprString(expression)]; ok {
		return names[t.target]
	}
	isGeneric := t.target == generic && wanted == number
	switch e := expression.(type) {
	case *ast.BasicLit:
		if wanted == number && e.Kind == token.INT {
			return t.pick(e.Value+".0", e.Value+".0", "in.ar.Of("+e.Value+")")
		}
		if isGeneric {
			return "in.ar.Of(" + e.Value + ")"
		}
		return e.Value
	case *ast.Ident:
		if isGeneric && t.kinds[constantKey(e.Name)] == number {
			return "in.ar.Of(" + e.Name + ")"
		}
		return e.Name
	case *ast.ParenExpr:
		if isGeneric {
			return t.expression(e.X, wanted)
		}
		return "(" + t.expression(e.X, wanted) + ")"
	case *ast.IndexExpr:
		return types.ExprString(e.X) + "[" + t.expression(e.Index, integer) + "]"
	case *ast.SliceExpr:
		if e.Low == nil && e.High == nil {
			array := types.ExprString(e.X)
			return t.pick(array, array, array+"[:]") // C and Python pass the array itself
		}
	case *ast.UnaryExpr:
		operand := t.expression(e.X, wanted)
		if e.Op == token.NOT {
			return t.pick("!", "not ", "!") + operand
		}
		if isGeneric {
			return "in.ar.Sub(in.ar.Of(0), " + operand + ")"
		}
		return e.Op.String() + operand
	case *ast.CallExpr:
		return t.call(e)
	case *ast.BinaryExpr:
		return t.binary(e)
	}
	t.refuse(expression)
	return ""
}

func constantKey(name string) string { return "const " + name }

func (t *translator) call(e *ast.CallExpr) string {
	name := types.ExprString(e.Fun)
	if names, ok := library[name]; ok {
		return names[t.target] + "(" + t.expression(e.Args[0], t.kindOf(e.Args[0])) + ")"
	}
	arguments := make([]string, len(e.Args))
	for i, argument := range e.Args {
		k, ok := t.kinds[parameterKey(name, i)]
		if !ok {
			t.refuse(e)
		}
		arguments[i] = t.expression(argument, k)
	}
	return t.pick("", "", "in.") + name + "(" + strings.Join(arguments, ", ") + ")"
}

func (t *translator) binary(e *ast.BinaryExpr) string {
	k, operator := t.operandKind(e), e.Op.String()
	x, y := t.expression(e.X, k), t.expression(e.Y, k)
	switch {
	case k == integer && e.Op == token.QUO: // Python would not round it
		t.refuse(e)
	case t.target == python && e.Op == token.LAND:
		operator = "and"
	case t.target == python && e.Op == token.LOR:
		operator = "or"
	case t.target != generic || k != number:
	case methods[e.Op] != "":
		return "in.ar." + methods[e.Op] + "(" + x + ", " + y + ")"
	case e.Op == token.EQL || e.Op == token.NEQ: // a number that carries a derivative is not 0
		return "in.ar.Size(in.ar.Sub(" + x + ", " + y + ")) " + operator + " 0"
	default:
		return "in.ar.Float(in.ar.Sub(" + x + ", " + y + ")) " + operator + " 0"
	}
	return x + " " + operator + " " + y
}
