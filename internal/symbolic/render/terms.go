package render

import (
	"context"
	"encoding/binary"
	"io"
	"math/big"
	"math/bits"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/number/decimal"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Source is a polynomial whose terms come in printing order.
type Source interface {
	Len() int
	// Reader returns a function that gives the coefficient of a term, and the numbers of its factors in order.
	// It is for one goroutine, and each call may overwrite what the one before has returned.
	Reader() func(i int) (ring.Rat, []int32)
}

// Terms is a polynomial that is sorted and ready to print, term by term and from any goroutine.
type Terms struct {
	Source
	listing *ring.Listing // the source, if it has been sorted here
	read    func(i int) (ring.Rat, []int32)
	printer Printer
	factors []factor // by their numbers in the ranking
	norms   []norm
	sums    []ring.Poly // by the place of a term in its polynomial: its coefficient, if that is a sum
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
	isTree := func(g *ring.Gen) bool { return g.Kind == ring.KindTree }
	if pr.vectors == nil && slices.ContainsFunc(ranking.Gens, isTree) {
		pr.vectors = new(sync.Map)
	}
	letters := Letters{Gens: ranking.Gens, Powers: ranking.Powers}
	shared := Terms{printer: pr, factors: pr.factors(ctx, letters), norms: pr.norms(ranking.Gens)}
	prepared := make([]*Terms, len(polys))
	work.Each(ctx, len(polys), func(_, i int) {
		t := shared
		t.listing, t.sums = ranking.Listing(ctx, polys[i]), sums[i]
		t.Source, prepared[i] = t.listing, &t
	})
	return prepared
}

// Letters are the generators of some sources: some of the ring, and then the trees of a sorted forest.
type Letters struct {
	Gens  []*ring.Gen
	Trees *ring.Forest
	// Powers holds the factors by their numbers, with the place of a letter as its Rank.
	Powers []ring.Power
}

// Listed is Prepare for polynomials that are in order already, and hold no root.
func (pr Printer) Listed(ctx context.Context, letters Letters, sources ...Source) (prepared []*Terms) {
	pr.vectors = new(sync.Map)
	factors := pr.factors(ctx, letters)
	for _, source := range sources {
		prepared = append(prepared, &Terms{Source: source, printer: pr, factors: factors})
	}
	return prepared
}

// InTurn returns the terms for one goroutine that prints many of them, which is faster.
func (t *Terms) InTurn() *Terms {
	own := *t
	own.read = t.Reader()
	return &own
}

func (t *Terms) term(i int) (ring.Rat, []int32) {
	if t.read == nil {
		return t.Reader()(i)
	}
	return t.read(i)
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
	coef, numbers := t.term(i)
	prefix := ""
	if t.sums != nil {
		coef, prefix = t.splitSum(t.sums[t.listing.Source(i)], len(numbers) > 0)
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
	return t.appendUnsigned(buf, prefix, coef, numbers)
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
	coef, numbers := t.term(i)
	return t.appendUnsigned(buf, "", ring.Integer(1), numbers), coef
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

// appendUnsigned appends a term without its sign: the number, the prefix, the factors, and then what divides them.
// Every term of a long sum passes through here, so the steps are not functions of their own.
func (t *Terms) appendUnsigned(buf []byte, prefix string, coef ring.Rat, numbers []int32) []byte {
	factors, dots := make([]*factor, 0, 16), 0
	for _, n := range numbers {
		factors = append(factors, &t.factors[n])
		dots += int(t.factors[n].dots)
	}
	if t.norms != nil {
		t.joinNorms(factors, numbers)
		factors, dots = slices.DeleteFunc(factors, func(f *factor) bool { return f == nil }), 0
		for _, f := range factors {
			dots += int(f.dots)
		}
	}
	var words [2]big.Word
	num, den := coef.Words(&words)

	// The number: a decimal, a whole fraction where the notation has one, or else the numerator alone.
	notation, start := t.printer.Notation, len(buf)
	switch digits := t.printer.decimal(coef); {
	case digits == "1":
		den = []big.Word{1}
	case digits != "":
		buf, den = append(buf, digits...), []big.Word{1}
	case notation == LaTeX && !isOne(den):
		buf = decimal.Append(append(buf, `\frac{`...), num)
		buf = decimal.Append(append(buf, "}{"...), den)
		buf = append(buf, '}')
	case notation == SymPy && (!isOne(den) || len(factors) == 0):
		buf = appendPythonInteger(append(buf, "Rational("...), num)
		buf = appendPythonInteger(append(buf, ", "...), den)
		buf = append(buf, ')')
	case notation == SymPy && !isOne(num):
		buf = appendPythonInteger(buf, num)
	case !isOne(num):
		buf = decimal.Append(buf, num)
	}
	if prefix != "" && len(buf) > start {
		buf = append(buf, t.printer.times(prefix)...)
	}
	buf = append(buf, prefix...)
	// The factors above the bar. Of several dot products each needs brackets, as in (u·v)(u·w).
	below := 0
	for _, f := range factors {
		switch {
		case f.isBelow:
			below++
		case dots > 1 && f.isOpen:
			buf = t.printer.appendEnclosed(buf, f, len(buf) > start)
		default:
			buf = f.appendTo(buf, len(buf) > start)
		}
	}
	if len(buf) == start {
		buf = append(buf, '1')
	}
	// What is below the bar, in brackets if it is a product.
	if !t.printer.isInline() && !isOne(den) {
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
	for _, f := range factors {
		if f.isBelow {
			buf = f.appendTo(buf, len(buf) > start)
		}
	}
	if below > 1 {
		buf = append(buf, ')')
	}
	return buf
}

// WriteWrapped writes the first count terms, with newline before each term that would take a line past width.
func (t *Terms) WriteWrapped(ctx context.Context, w io.Writer, count, width int, newline string) {
	work.Stream(ctx, w, count, func(buf []byte, from, to int) []byte {
		term := make([]byte, 0, 16*shortFactor)
		t, used := t.InTurn(), 0
		for i := from; i < to; i++ {
			term = t.AppendSigned(term[:0], i)
			size := len(term)
			if t.printer.Notation == Pretty {
				size = runeCount(term)
			}
			used += size
			// A chunk cannot know how full the line before it is, so it starts a new one.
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
