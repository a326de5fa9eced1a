package render

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"sync"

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
	// Bars writes sqrt(u^2) as |u| for a scalar u too, which reads back the same only in components.
	Bars     bool
	Decimals bool // write a coefficient with a long denominator as a decimal
	Digits   int  // and round it to this many digits; with 0, only if it ends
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
	const longestChain = 100
	if pr.Notation == SymPy && terms.Len() > longestChain {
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

// enclosed prints a sum that stands in brackets. It writes 1 − μ, as people do, where the usual order has −μ + 1.
func (pr Printer) enclosed(p ring.Poly) string {
	if p.Len() != 2 {
		return pr.String(p)
	}
	sorted := p.Sorted()
	if sorted[0].Coef.Sign() > 0 || sorted[1].Coef.Sign() < 0 || sorted[1].Mono != "" {
		return pr.String(p)
	}
	return pr.String(sorted[1].Poly()) + string(pr.Terms(sorted[0].Poly()).appendTerm(nil, 0, true))
}

// Factor prints p so that it can stand in a product.
func (pr Printer) Factor(p ring.Poly) string {
	if p.Len() > 1 {
		return pr.parenthesised(pr.String(p))
	}
	return pr.String(p)
}

func (pr *Printer) brackets() (opening, closing string) {
	if pr.Notation == LaTeX {
		return `\left(`, `\right)`
	}
	return "(", ")"
}

func (pr Printer) parenthesised(text string) string {
	opening, closing := pr.brackets()
	return opening + text + closing
}

// decimal returns |c| as a decimal, or "" if it is to stay a fraction.
func (pr *Printer) decimal(c ring.Rat) string {
	const longDenominator = 10 // bits
	if !pr.Decimals || c.Big().Denom().BitLen() < longDenominator {
		return ""
	}
	if pr.Digits > 0 {
		text := new(big.Float).SetRat(c.Abs().Big()).Text('g', pr.Digits)
		if digits, exponent, isScaled := strings.Cut(text, "e"); isScaled && pr.Notation == LaTeX {
			power, _ := strconv.Atoi(exponent) // Text has written it
			return fmt.Sprintf(`%s\times 10^{%d}`, digits, power)
		}
		return text
	}
	if places, ends := c.Big().FloatPrec(); ends {
		return c.Abs().Big().FloatString(places)
	}
	return ""
}

// appendExponent appends the power num/den.
func (pr *Printer) appendExponent(buf []byte, num, den int) []byte {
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

// appendPythonInteger writes a long number in hexadecimal, since Python refuses over 4,300 decimal digits.
func appendPythonInteger(buf []byte, n []big.Word) []byte {
	const mostLimbs = 200 // about 3,850 digits
	if len(n) < mostLimbs {
		return decimal.Append(buf, n)
	}
	return new(big.Int).SetBits(slices.Clone(n)).Append(append(buf, "0x"...), 16)
}
