package render

import (
	"context"
	"encoding/binary"
	"io"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/number/decimal"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Notation is a way to write formulas.
type Notation int

// The notations.
const (
	Plain       Notation = iota // p^2*f''(x)/12
	Grammar                     // p^2*diff(f(x), (x, 2))/12
	Pretty                      // p² f''(x)/12, with Greek letters
	LaTeX                       // \frac{1}{12}\,p^{2}\,f''(x)
	SymPy                       // Rational(1, 12)*p**2*diff(f(x), (x, 2))
	Mathematica                 // p^2*Derivative[2][f][x]/12
)

// Printer prints in one notation. It is safe for concurrent use.
type Printer struct {
	Notation Notation
	Names    map[string]string   // identifiers for names that the notation cannot use as they are
	Rename   func(string) string // gives the user's name of a coordinate
	Bars     bool                // write sqrt(u^2) as |u| for a scalar u too, which reads back the same only in components
	Decimals bool                // write a coefficient with a long denominator as a decimal
	Digits   int                 // and round it to this many digits; with 0, only if it ends
	// Coefficient, if set, picks the generators that count as part of a coefficient, so that
	// (a/4 − 1/24) f(x) is one term.
	Coefficient func(*ring.Gen) bool

	vectors *sync.Map // *ring.Gen → string: the branches that Prepare has printed
}

// String prints p in the notation Plain.
func String(p ring.Poly) string { return Printer{}.String(p) }

// String prints p on one line.
func (pr Printer) String(p ring.Poly) string {
	terms := pr.Terms(p)
	if terms.Len() == 0 {
		return "0"
	}
	var buf []byte
	// A long chain of + would overflow Python's compiler.
	if pr.Notation == SymPy && terms.Len() > 100 {
		for i := range terms.Len() {
			buf = append(terms.AppendAlone(buf, i), ", "...)
		}
		return "Add(" + string(buf) + ")"
	}
	for i := range terms.Len() {
		buf = terms.AppendSigned(buf, i)
	}
	return string(buf)
}

// Factor prints p so that it can stand in a product.
func (pr Printer) Factor(p ring.Poly) string {
	if p.Len() > 1 {
		return pr.parenthesised(pr.String(p))
	}
	return pr.String(p)
}

func (pr Printer) parenthesised(text string) string {
	if pr.Notation == LaTeX {
		return `\left(` + text + `\right)`
	}
	return "(" + text + ")"
}

// Terms is a polynomial that is sorted and ready to print, term by term and from any goroutine.
type Terms struct {
	*ring.Listing
	printer Printer
	atoms   []atom
	norms   []norm
	sums    []ring.Poly // by Source: the coefficient of a term, where that is a sum
}

// Terms prepares p for printing.
func (pr Printer) Terms(p ring.Poly) *Terms { return pr.Prepare(context.Background(), p)[0] }

// Prepare is Terms for several polynomials, whose generators it sorts and prints only once. It uses all cores.
func (pr Printer) Prepare(ctx context.Context, polys ...ring.Poly) []*Terms {
	polys = slices.Clone(polys)
	sums := make([][]ring.Poly, len(polys))
	if pr.Coefficient != nil {
		work.Each(ctx, len(polys), func(_, i int) { polys[i], sums[i] = pr.collect(polys[i]) })
	}
	pr.Coefficient = nil
	ranking := ring.NewRanking(ctx, polys...)
	if pr.vectors == nil && slices.ContainsFunc(ranking.Gens, func(g *ring.Gen) bool { return g.Kind == ring.KindTree }) {
		pr.vectors = new(sync.Map)
	}
	shared := Terms{printer: pr, atoms: make([]atom, len(ranking.Gens))}
	work.Chunks(ctx, len(ranking.Gens), 1024, func(_, from, to int) {
		for rank := from; rank < to; rank++ {
			shared.atoms[rank] = pr.atom(ranking.Gens[rank])
		}
	})
	shared.findNorms(ranking.Gens)
	prepared := make([]*Terms, len(polys))
	for i, p := range polys {
		t := shared
		t.Listing, t.sums = ranking.Listing(ctx, p), sums[i]
		prepared[i] = &t
	}
	return prepared
}

// collect returns the monomials of p without what belongs to a coefficient, and their coefficients.
func (pr Printer) collect(p ring.Poly) (monomials ring.Poly, sums []ring.Poly) {
	if !slices.ContainsFunc(p.Gens(), pr.Coefficient) {
		return p, nil
	}
	var terms []ring.Term
	for m, sum := range p.Collect(func(g *ring.Gen) bool { return !pr.Coefficient(g) }) {
		terms, sums = append(terms, ring.Term{Mono: m, Coef: ring.Integer(1)}), append(sums, sum)
	}
	return ring.FromTerms(terms), sums
}

// AppendSigned appends term i with the sign that joins it to the term before.
func (t *Terms) AppendSigned(buf []byte, i int) []byte { return t.appendTerm(buf, i, i > 0) }

// AppendAlone appends term i as if it were the first.
func (t *Terms) AppendAlone(buf []byte, i int) []byte { return t.appendTerm(buf, i, false) }

func (t *Terms) appendTerm(buf []byte, i int, joined bool) []byte {
	var stack [24]ring.Power
	coef, powers := t.Term(i, stack[:0])
	prefix := ""
	if t.sums != nil {
		coef, prefix = t.splitSum(t.sums[t.Source(i)], len(powers) > 0)
	}
	sign := " + "
	if coef.Sign() < 0 {
		sign = " - "
		if t.printer.Notation == Pretty {
			sign = " − "
		}
	}
	if joined {
		buf = append(buf, sign...)
	} else if coef.Sign() < 0 {
		buf = append(buf, strings.TrimSpace(sign)...)
	}
	return t.appendUnsigned(buf, prefix, coef, powers)
}

// splitSum returns the sign of a coefficient that is a polynomial, and the text of the rest.
func (t *Terms) splitSum(sum ring.Poly, multiplies bool) (ring.Rat, string) {
	if c, ok := sum.Rational(); ok {
		return c, ""
	}
	first := sum.Sorted()[0].Coef
	if sum.Len() > 1 {
		first = ring.Integer(first.Sign())
	}
	text := t.printer.String(sum.Scale(first.Inv()))
	if sum.Len() > 1 || multiplies && strings.Contains(text, "/") {
		text = t.printer.parenthesised(text)
	}
	return first, text
}

// AppendMonomial appends the monomial of term i, and returns its coefficient.
func (t *Terms) AppendMonomial(buf []byte, i int) ([]byte, ring.Rat) {
	var stack [24]ring.Power
	coef, powers := t.Term(i, stack[:0])
	return t.appendUnsigned(buf, "", ring.Integer(1), powers), coef
}

// AppendRat appends r as "-1/24" or "3".
func AppendRat(buf []byte, r ring.Rat) []byte {
	if r.Sign() < 0 {
		buf = append(buf, '-')
	}
	var words [2]big.Word
	num, den := r.Words(&words)
	buf = decimal.Append(buf, num)
	if isOne(den) {
		return buf
	}
	return decimal.Append(append(buf, '/'), den)
}

func isOne(n []big.Word) bool { return len(n) == 1 && n[0] == 1 }

func (t *Terms) appendUnsigned(buf []byte, prefix string, coef ring.Rat, powers []ring.Power) []byte {
	powers = t.withNorms(powers)
	var words [2]big.Word
	num, den := coef.Words(&words)

	// LaTeX and SymPy write the coefficient first, and negative powers as they are.
	notation, start := t.printer.Notation, len(buf)
	inline := notation == LaTeX || notation == SymPy
	switch digits := t.printer.decimal(coef); {
	case digits == "1":
		den = []big.Word{1}
	case digits != "":
		buf, den = append(buf, digits...), []big.Word{1}
	case notation == LaTeX && !isOne(den):
		buf = decimal.Append(append(buf, `\frac{`...), num)
		buf = decimal.Append(append(buf, "}{"...), den)
		buf = append(buf, '}')
	case notation == SymPy && (!isOne(den) || len(powers) == 0):
		buf = appendPythonInteger(append(buf, "Rational("...), num)
		buf = appendPythonInteger(append(buf, ", "...), den)
		buf = append(buf, ')')
	case notation == SymPy && !isOne(num):
		buf = appendPythonInteger(buf, num)
	case !isOne(num):
		buf = decimal.Append(buf, num)
	}
	if prefix != "" {
		buf = append(t.appendTimes(buf, len(buf) > start, prefix), prefix...)
	}
	below, dots := 0, 0
	for _, pw := range powers {
		if t.atoms[pw.Rank].dot {
			dots++
		}
	}
	for _, pw := range powers {
		if pw.Exp < 0 && !inline {
			below++
		} else {
			buf = t.appendFactor(buf, len(buf) > start, pw, dots > 1)
		}
	}
	if len(buf) == start {
		buf = append(buf, '1')
	}
	if !inline && !isOne(den) {
		below++
	}
	if below == 0 {
		return buf
	}
	buf = append(buf, '/')
	if below > 1 {
		buf = append(buf, '(')
	}
	start = len(buf)
	if !isOne(den) {
		buf = decimal.Append(buf, den)
	}
	for _, pw := range powers {
		if pw.Exp < 0 {
			buf = t.appendFactor(buf, len(buf) > start, ring.Power{Rank: pw.Rank, Exp: -pw.Exp}, true)
		}
	}
	if below > 1 {
		buf = append(buf, ')')
	}
	return buf
}

// decimal returns |c| as a decimal, or "" if it is to stay a fraction.
func (pr *Printer) decimal(c ring.Rat) string {
	if !pr.Decimals || c.Big().Denom().BitLen() < 10 {
		return ""
	}
	if pr.Digits > 0 {
		return new(big.Float).SetRat(c.Abs().Big()).Text('g', pr.Digits)
	}
	if places, ends := c.Big().FloatPrec(); ends {
		return c.Abs().Big().FloatString(places)
	}
	return ""
}

func (t *Terms) appendFactor(buf []byte, joined bool, pw ring.Power, enclose bool) []byte {
	a := &t.atoms[pw.Rank]
	text, num := a.base, int(pw.Exp)*a.scale
	bare := pw.Exp == 1 && a.alone != "" && !(a.dot && enclose)
	if bare {
		text = a.alone
	}
	buf = append(t.appendTimes(buf, joined, text), text...)
	if bare || num == 1 && a.index == 1 {
		return buf
	}
	return t.printer.appendExponent(buf, num, a.index)
}

// appendTimes appends the sign of multiplication before the next factor, if it is joined to one.
func (t *Terms) appendTimes(buf []byte, joined bool, next string) []byte {
	switch digit := '0' <= next[0] && next[0] <= '9'; {
	case !joined:
		return buf
	case t.printer.Notation == Pretty && digit:
		return append(buf, "·"...)
	case t.printer.Notation == Pretty:
		return append(buf, ' ')
	case t.printer.Notation == LaTeX && digit:
		return append(buf, `\cdot `...)
	case t.printer.Notation == LaTeX:
		return append(buf, `\,`...)
	}
	return append(buf, '*')
}

func (pr *Printer) appendExponent(buf []byte, num, den int) []byte {
	if den == 1 && 0 <= num && num <= 9 && (pr.Notation == Plain || pr.Notation == Grammar) { // by far the commonest case
		return append(buf, '^', '0'+byte(num))
	}
	open, middle, closing := "^", "/", ""
	switch {
	case pr.Notation == LaTeX:
		open, closing = "^{", "}"
	case pr.Notation == SymPy && den > 1:
		open, middle, closing = "**Rational(", ", ", ")"
	case pr.Notation == SymPy:
		open = "**"
	case den > 1:
		open, closing = "^(", ")"
	case pr.Notation == Pretty:
		return appendSuperscript(buf, num)
	}
	buf = strconv.AppendInt(append(buf, open...), int64(num), 10)
	if den > 1 {
		buf = strconv.AppendInt(append(buf, middle...), int64(den), 10)
	}
	return append(buf, closing...)
}

// Superscript writes a natural number in raised digits.
func Superscript(n int) string { return string(appendSuperscript(nil, n)) }

var raisedDigits = [10]string{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"}

func appendSuperscript(buf []byte, n int) []byte {
	if n >= 10 {
		buf = appendSuperscript(buf, n/10)
	}
	return append(buf, raisedDigits[n%10]...)
}

// WriteWrapped writes the first count terms, with newline before each term that would take a line past width.
func (t *Terms) WriteWrapped(ctx context.Context, w io.Writer, count, width int, newline string) {
	work.Stream(ctx, w, count, func(buf []byte, from, to int) []byte {
		var term []byte
		used := 0
		for i := from; i < to; i++ {
			term = t.AppendSigned(term[:0], i)
			size := len(term)
			if t.printer.Notation == Pretty {
				size = runeCount(term)
			}
			used += size
			if i > 0 && (i == from || used > width) {
				buf, used = append(append(buf, newline...), term[1:]...), size
			} else {
				buf = append(buf, term...)
			}
		}
		return buf
	})
}

// runeCount is utf8.RuneCount for valid text. It leaves out the continuation bytes, 10xxxxxx, eight at a time.
func runeCount(text []byte) int {
	const topBits = 0x8080808080808080
	count := len(text)
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64(text)
		count -= bits.OnesCount64(word &^ (word << 1) & topBits)
	}
	for _, b := range text {
		if !utf8.RuneStart(b) {
			count--
		}
	}
	return count
}

// appendPythonInteger writes a long number in hexadecimal, since Python refuses over 4,300 decimal digits.
func appendPythonInteger(buf []byte, n []big.Word) []byte {
	if len(n) < 200 {
		return decimal.Append(buf, n)
	}
	return new(big.Int).SetBits(slices.Clone(n)).Append(append(buf, "0x"...), 16)
}
