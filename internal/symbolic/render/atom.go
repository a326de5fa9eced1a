package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// atom is a generator in print. Its power e is base^(e·scale/index).
type atom struct {
	base         string
	alone        string // the first power, where that has a shorter form
	scale, index int
	dot          bool // alone needs brackets next to another of its kind
}

func (pr Printer) atom(g *ring.Gen) atom {
	a := atom{scale: 1, index: 1}
	switch g.Kind {
	case ring.KindSymbol:
		a.base = pr.Name(g.Name)
	case ring.KindJet:
		a.base = pr.jet(g)
		if isLaplacian(g) { // Δf² would be the Laplacian of a square
			a.base, a.alone = pr.parenthesised(a.base), a.base
		}
	case ring.KindFunction:
		a.base = pr.function(g.Name, g.Args)
	case ring.KindRoot:
		radicand := g.Args[0]
		a.base, a.index = pr.enclosed(radicand), g.Index
		_, isRational := radicand.Rational()
		hasBrackets := radicand.Gen() != nil && radicand.Gen().IsGroup()
		if !isRational && radicand.Symbol() == nil && !hasBrackets {
			a.base = pr.parenthesised(a.base)
		}
		if g.Index == 2 {
			a.alone = pr.function("sqrt", g.Args)
		}
	case ring.KindLoop:
		a.base = pr.loop(g.Loop)
	default:
		return pr.tree(g)
	}
	return a
}

// loop prints a sum that is not written out, in brackets.
func (pr Printer) loop(l *ring.Loop) string {
	summand := ring.Loosened(l.Summand)
	text := pr.String(summand)
	if summand.Len() > 1 || strings.HasPrefix(text, "-") || strings.HasPrefix(text, "−") {
		text = pr.parenthesised(text)
	}
	indices := l.Range.String()
	if pr.Notation == LaTeX {
		indices = latexRelations.Replace(indices)
	}
	return pr.parenthesised(`\sum_{` + indices + "} " + text)
}

var latexRelations = strings.NewReplacer("≤", ` \le `, "≥", ` \ge `, "≠", ` \ne `)

// column prints the name of a loop's column, such as x_{i+1}_2, or i itself.
func (pr Printer) column(name string) string {
	stem, subscripts, isIndexed := strings.Cut(name, "_")
	switch {
	case !isIndexed:
		return name
	case pr.Notation == LaTeX:
		subscripts = strings.NewReplacer("{", "", "}", "", "_", ",").Replace(subscripts)
		return "{" + latexName(stem, "", false) + "}_{" + subscripts + "}"
	}
	return Printer{Notation: pr.Notation}.Name(stem) + "_" + subscripts
}

// Name prints the name of a symbol or of an opaque function.
func (pr Printer) Name(name string) string {
	if identifier, ok := pr.Names[name]; ok {
		return identifier
	}
	if function, times := ring.LaplacianOf(name); times > 0 {
		return pr.laplacian(pr.Name(function), times)
	}
	if column, ok := ring.ColumnName(name); ok {
		return pr.column(column)
	}
	isCoordinate := syntax.IsCoordinate(name)
	if pr.Rename != nil {
		name = pr.Rename(name)
	}
	stem := name[:strings.IndexAny(name+"_", "_0123456789")]
	suffix := name[len(stem):]
	letter, greek := syntax.GreekLetter(stem)
	isIndex := strings.HasPrefix(suffix, "_") || strings.Trim(suffix, "0123456789") == ""
	switch {
	case pr.Notation == Pretty && greek && isIndex:
		return string(letter) + suffix
	case pr.Notation != LaTeX:
		return name
	}
	return latexName(stem, suffix, isCoordinate)
}

// latexName writes the suffix as a subscript where that reads back as the same name, and else the whole in italics.
func latexName(stem, suffix string, isCoordinate bool) string {
	_, greek := syntax.GreekLetter(stem)
	if greek {
		stem = `\` + stem
	}
	subscript, underscored := strings.CutPrefix(suffix, "_")
	switch simple := greek || len(stem) == 1; {
	case simple && suffix == "":
		return stem
	case simple && subscript != "" && !strings.Contains(subscript, "_") && (underscored || isCoordinate):
		if _, greek := syntax.GreekLetter(subscript); greek {
			subscript = `\` + subscript
		}
		return stem + "_{" + subscript + "}"
	}
	return `\mathit{` + stem + strings.ReplaceAll(suffix, "_", `\_`) + "}"
}

// call prints a function with its arguments.
func (pr Printer) call(function string, args []ring.Poly) string {
	texts := make([]string, len(args))
	for i, arg := range args {
		if g := arg.Gen(); g != nil && g.IsGroup() { // the call has brackets of its own
			arg = g.Args[0]
		}
		texts[i] = pr.String(arg)
	}
	return pr.callTexts(function, texts)
}

func (pr Printer) callTexts(function string, args []string) string {
	if pr.Notation == Mathematica {
		return function + "[" + strings.Join(args, ", ") + "]"
	}
	return function + "(" + strings.Join(args, ", ") + ")"
}

// function prints π, a Group, a square root or an elementary function.
func (pr Printer) function(name string, args []ring.Poly) string {
	switch name {
	case ring.Group:
		return pr.parenthesised(pr.enclosed(args[0]))
	case "pi":
		return pr.spelling("pi", "π", `\pi`, "Pi")
	case "sqrt":
		if pr.Notation == LaTeX {
			return `\sqrt{` + pr.String(args[0]) + "}"
		}
		return pr.call(pr.spelling("sqrt", "sqrt", "", "Sqrt"), args)
	}
	f := elementary.Named(name)
	return pr.call(pr.spelling(f.Code, f.Name, f.LaTeX, f.Mathematica), args)
}

// spelling picks the text for the notation.
func (pr Printer) spelling(code, pretty, latex, mathematica string) string {
	switch pr.Notation {
	case Pretty:
		return pretty
	case LaTeX:
		return latex
	case Mathematica:
		return mathematica
	}
	return code
}

// jet prints an opaque function or a derivative of one.
func (pr Printer) jet(g *ring.Gen) string {
	name := pr.Name(g.Name)
	switch byName := HasDistinctSymbols(g.Args); {
	case isLaplacian(g):
		return name
	case g.Order() == 0:
		return pr.call(name, g.Args)
	case pr.Notation == Mathematica:
		orders := strings.ReplaceAll(fmt.Sprint(g.Orders), " ", ", ")
		return pr.call("Derivative"+orders+"["+name+"]", g.Args)
	case pr.Notation == SymPy && !byName:
		// SymPy differentiates only by symbols, so the arguments are put in afterwards.
		dummies := make([]string, len(g.Args))
		for i := range dummies {
			dummies[i] = "_slot[" + strconv.Itoa(i) + "]"
		}
		return fmt.Sprintf("Subs(%s, %s, %s)", pr.diff(name, dummies, g.Orders), "("+strings.Join(dummies, ", ")+",)",
			strings.TrimSuffix(pr.call("", g.Args), ")")+",)")
	case byName && (pr.Notation == SymPy || pr.Notation == Grammar || pr.Notation == Plain && len(g.Args) > 1):
		variables := make([]string, len(g.Args))
		for i, arg := range g.Args {
			variables[i] = pr.String(arg)
		}
		return pr.diff(name, variables, g.Orders)
	}
	return pr.call(pr.derivative(name, g.Orders), g.Args)
}

func (pr Printer) laplacian(function string, times int) string {
	if pr.Notation == Pretty || pr.Notation == LaTeX {
		return strings.Repeat(pr.spelling("", "Δ", `\Delta `, ""), times) + function
	}
	return strings.Repeat("laplacian(", times) + function + "(" + pr.Name("x") + ")" + strings.Repeat(")", times)
}

func isLaplacian(jet *ring.Gen) bool {
	_, times := ring.LaplacianOf(jet.Name)
	return times > 0
}

// HasDistinctSymbols reports whether a derivative at these arguments can be written by their names.
func HasDistinctSymbols(args []ring.Poly) bool {
	var symbols []*ring.Gen
	for _, arg := range args {
		if arg.Symbol() == nil || slices.Contains(symbols, arg.Symbol()) {
			return false
		}
		symbols = append(symbols, arg.Symbol())
	}
	return true
}

// diff prints a derivative as diff(f(x, y), x, (y, 2)).
func (pr Printer) diff(name string, variables []string, orders []int) string {
	args := []string{pr.callTexts(name, variables)}
	for i, order := range orders {
		if order == 1 {
			args = append(args, variables[i])
		} else if order > 1 {
			args = append(args, fmt.Sprintf("(%s, %d)", variables[i], order))
		}
	}
	return pr.callTexts("diff", args)
}

// derivative prints a name with primes, f^(4) or ∂1∂2f, without the arguments.
func (pr Printer) derivative(name string, orders []int) string {
	if n := orders[0]; len(orders) == 1 {
		switch {
		case n <= 3:
			return name + strings.Repeat("'", n)
		case pr.Notation == Pretty:
			return name + "⁽" + Superscript(n) + "⁾"
		case pr.Notation == LaTeX:
			return fmt.Sprintf("%s^{(%d)}", name, n)
		}
		return fmt.Sprintf("%s^(%d)", name, n)
	}
	symbol := "∂%d"
	if pr.Notation == LaTeX {
		symbol = `\partial_{%d}`
	}
	var text []byte
	for slot, order := range orders {
		if order > 0 {
			text = fmt.Appendf(text, symbol, slot+1)
		}
		if order > 1 {
			text = pr.appendExponent(text, order, 1)
		}
	}
	return string(text) + " " + name
}
