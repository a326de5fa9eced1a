package lines

import (
	"math/big"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// ticks is the number of parts into which an index can cut a step: halves, thirds, quarters and sixths all fit.
const ticks = 12

// iterate is a variable with the number of its step, such as x_{n+1}.
type iterate struct {
	stem   string
	letter string // the n
	offset int    // in ticks
	// form is '_', '^', '[' or '('.
	form   byte
	tokens source.Tokens
}

func isIndexLetter(t source.Token) bool { return t.Is("n", "k", "t", "i", "j") }

var fonts = strings.Fields(`\hat \tilde \bar \vec \mathbf \bm \boldsymbol \mathrm \widehat \widetilde \overline`)

// iterateAt reads x_n, x_{n+1}, xₙ₊₁, x^{(k)}, x[n+1], x(n+1) or x(t+h) at the index i, also with an accent or a font.
func (s *Step) iterateAt(ts source.Tokens, i int) (it iterate, ok bool) {
	if ts[i].Kind != source.Word {
		return it, false
	}
	prefix, word, end := "", ts[i].Text, i+1
	if next := ts.At(end); ts[i].Is(fonts...) && next.IsGroup("{") {
		prefix, word, end = word+ts[end:end+1].String(), "", end+1
		if after := ts.At(end); after.Kind == source.Word && after.IsAttached() && after.Text[0] == '_' {
			word, end = after.Text, end+1
		}
	} else if ts[i].Is(fonts...) && next.Kind == source.Word {
		prefix, word, end = word+" ", next.Text, end+1
	}
	stem, index, next := word, source.Tokens(nil), ts.At(end)
	lowered := strings.IndexAny(word, "ₙₖₜ")
	switch cut := strings.LastIndexByte(word, '_'); {
	case lowered > 0:
		stem, index, it.form = word[:lowered], source.Read(norm.NFKC.String(word[lowered:])).Tokens, '_'
	case cut >= 0 && cut == len(word)-1 && next.IsGroup("{("):
		stem, index, it.form, end = word[:cut], next.Inside, '_', end+1
		if parts := index.Split(","); len(parts) == 2 { // x_{1,n+1}
			stem, index = stem+"_{"+parts[0].String()+"}", parts[1]
		}
	case next.IsGroup("[(") && next.IsAttached() && s.isIndex(next.Inside):
		index, it.form, end = next.Inside, next.Text[0], end+1
	case cut >= 0 && cut == len(word)-2 && strings.ContainsAny(word[cut+1:], "nktij"):
		stem, index, it.form = word[:cut], source.Read(word[cut+1:]).Tokens, '_'
	case next.Is("^") && end+1 < len(ts):
		index, it.form, end = ts[end+1:end+2], '^', end+2
		for len(index) == 1 && index[0].Kind == source.Group {
			index = index[0].Inside
		}
	}
	it.offset, ok = s.offsetOf(index)
	if !ok {
		return it, false
	}
	name, err := syntax.ParseName(prefix + stem)
	it.stem, it.letter, it.tokens = name, index[0].Text, ts[i:end]
	return it, err == nil
}

// withIndexFirst writes y^3_n as y_n^3, and makes the variables ystar and xdot of y^*_n and \dot{x}_n.
func (s *Step) withIndexFirst(ts source.Tokens, i int) (with source.Tokens, count int) {
	word, mark, at := ts[i], ts.At(i+2), i+3
	if mark.IsGroup("{") && len(mark.Inside) == 1 {
		mark = mark.Inside[0]
	}
	var power source.Tokens
	switch next := ts.At(i + 1); {
	case word.Is(`\dot`, `\ddot`) && next.IsGroup("{") && len(next.Inside) == 1 && next.Inside[0].IsPlainWord():
		word.Text, at = next.Inside[0].Text+word.Text[1:], i+2
	case word.Kind != source.Word || !next.Is("^"):
		return nil, 0
	case mark.Is("*", `\ast`, `\star`) && word.IsPlainWord():
		word.Text += "star"
	case mark.Kind == source.Number:
		power = ts[i+1 : i+3]
	default:
		return nil, 0
	}
	subscript := ts.At(at)
	if subscript.Kind != source.Word || subscript.Text[0] != '_' || !subscript.IsAttached() {
		return nil, 0
	}
	with = source.Tokens{ts[i:at+1].As(source.Word, word.Text+subscript.Text), ts.At(at + 1)}
	it, ok := s.iterateAt(with, 0)
	if !ok || it.form != '_' || it.letter == "i" && it.offset == 0 || it.letter == "j" { // those count summands
		return nil, 0
	}
	return slices.Concat(it.tokens, power), at - i + len(it.tokens)
}

func (s *Step) isIndex(index source.Tokens) bool {
	_, ok := s.offsetOf(index)
	return ok
}

// offsetOf reads n, n+1, k-\frac12 or t+h/2.
func (s *Step) offsetOf(index source.Tokens) (offset int, ok bool) {
	if !isIndexLetter(index.At(0)) || len(index) > 1 && !index[1].IsSign() {
		return 0, false
	}
	if len(index) == 1 {
		return 0, true
	}
	var value *big.Rat
	err := fault.Try(func() {
		node, _ := index[1:].Parse(syntax.Dialect{Known: func(name string) bool { return name == s.Name }})
		value = s.steps(node, index[0].Is("t"))
	})
	if err != nil || value == nil {
		return 0, false
	}
	const furthest = 100
	value.Mul(value, big.NewRat(ticks, 1))
	return int(value.Num().Int64()), value.IsInt() && value.Num().CmpAbs(big.NewInt(furthest*ticks)) <= 0
}

// steps evaluates a product of numbers in which, for a time, the step counts as 1. It returns nil for anything else.
func (s *Step) steps(n *syntax.Node, isTime bool) *big.Rat {
	switch {
	case n.Kind == syntax.Number:
		return new(big.Rat).Set(n.Value)
	case n.IsName(s.Name) && isTime:
		return big.NewRat(1, 1)
	case n.Kind != syntax.Product && (n.Kind != syntax.Sum || len(n.Args) > 1):
		return nil
	}
	product := big.NewRat(1, 1)
	for i, arg := range n.Args {
		factor := s.steps(arg, isTime)
		if factor == nil || factor.Sign() == 0 {
			return nil
		}
		if n.Ops[i] == '/' {
			factor.Inv(factor)
		}
		product.Mul(product, factor)
	}
	if slices.Contains(n.Ops, '-') {
		product.Neg(product)
	}
	return product
}

// iterates lists those in some formulas.
func (s *Step) iterates(formulas ...source.Tokens) (found []iterate) {
	for _, formula := range formulas {
		formula.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
			it, ok := s.iterateAt(ts, i)
			if ok {
				found = append(found, it)
			}
			return nil, len(it.tokens)
		})
	}
	return found
}
