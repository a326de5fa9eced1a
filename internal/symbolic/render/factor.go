package render

import (
	"context"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// factor is a power of a generator in print. A long sum has far fewer factors than terms, so each is printed once.
type factor struct {
	text       []byte // starts with the sign of multiplication
	signLength uint8
	isBelow    bool  // it goes under the fraction bar, and text has the opposite exponent
	dots       uint8 // 1 for a power of a dot product
	isOpen     bool  // it is a dot product with no brackets yet
}

// shortFactor is the spare room behind each text. Copying so many bytes at once is faster than copying fewer.
const shortFactor = 32

// factors prints the powers of some letters.
func (pr *Printer) factors(ctx context.Context, letters Letters) []factor {
	factors := make([]factor, len(letters.Powers))
	const chunk, sharingRoom = 1024, 128 // so many texts share one allocation
	work.Chunks(ctx, len(factors), chunk, func(_, from, to int) {
		var a atom
		var room []byte
		var head *ring.Gen
		var edges []ring.Edge
		for i := from; i < to; i++ {
			pw := letters.Powers[i]
			switch tree := int(pw.Rank) - len(letters.Gens); {
			case i > from && pw.Rank == letters.Powers[i-1].Rank:
			case tree < 0:
				a = pr.atom(letters.Gens[pw.Rank])
			default:
				head, edges = letters.Trees.Node(tree, edges)
				a = pr.contraction(head, edges)
			}
			const longestExponent = 64
			if needed := len(a.base) + len(a.alone) + longestExponent + shortFactor; cap(room) < needed {
				room = make([]byte, 0, needed+min(to-i, sharingRoom)*len(a.base))
			}
			factors[i] = pr.factor(room, a, int(pw.Exp))
			room = factors[i].text[len(factors[i].text):]
		}
	})
	return factors
}

// factor prints a power of an atom into the room given, which is empty.
func (pr *Printer) factor(room []byte, a atom, exp int) factor {
	f := factor{isBelow: exp < 0 && !pr.isInline()}
	if a.dot {
		f.dots = 1
	}
	if f.isBelow {
		exp = -exp
	}
	text, isBare := a.base, exp == 1 && a.alone != "" && !(a.dot && f.isBelow)
	if isBare {
		text, f.isOpen = a.alone, a.dot
	}
	sign := pr.times(text)
	f.text, f.signLength = append(append(room, sign...), text...), uint8(len(sign))
	if !isBare && (exp*a.scale != 1 || a.index != 1) {
		f.text = pr.appendExponent(f.text, exp*a.scale, a.index)
	}
	return f
}

// isInline reports whether the notation writes the coefficient first, and negative powers as they are.
func (pr *Printer) isInline() bool { return pr.Notation == LaTeX || pr.Notation == SymPy }

// times returns the sign of multiplication that stands before this text.
func (pr *Printer) times(next string) string {
	switch digit := '0' <= next[0] && next[0] <= '9'; {
	case pr.Notation == Pretty && digit:
		return "·"
	case pr.Notation == Pretty:
		return " "
	case pr.Notation == LaTeX && digit:
		return `\cdot `
	case pr.Notation == LaTeX:
		return `\,`
	}
	return "*"
}

// appendTo appends the factor, with its sign of multiplication if it is joined to another.
func (f *factor) appendTo(buf []byte, isJoined bool) []byte {
	text := f.text
	if !isJoined {
		text = text[f.signLength:]
	}
	if len(text) > shortFactor || cap(text) < shortFactor || cap(buf)-len(buf) < shortFactor {
		return append(buf, text...)
	}
	*(*[shortFactor]byte)(buf[len(buf):cap(buf)]) = [shortFactor]byte(text[:shortFactor])
	return buf[:len(buf)+len(text)]
}

// appendEnclosed is appendTo for a dot product that needs brackets.
func (pr *Printer) appendEnclosed(buf []byte, f *factor, isJoined bool) []byte {
	opening, closing := pr.brackets()
	if isJoined {
		buf = append(buf, pr.times(opening)...)
	}
	return append(f.appendTo(append(buf, opening...), false), closing...)
}
