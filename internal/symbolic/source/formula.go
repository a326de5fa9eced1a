package source

import (
	"errors"
	"sort"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// String returns the tokens on one line, with one space wherever there was a gap.
func (ts Tokens) String() string {
	var j joined
	j.add(ts)
	return strings.TrimSpace(j.text.String())
}

// Parse reads the tokens as one formula. Its nodes, its warnings and the error that it raises mark the user's own text.
func (ts Tokens) Parse(d syntax.Dialect) (*syntax.Node, []error) {
	if len(ts) == 0 {
		fault.Raisef("a value is missing")
	}
	if len(ts) == 1 && ts[0].Kind == Number {
		if node := syntax.PlainNumber(ts[0].Text, ts[0].Place); node != nil {
			return node, nil
		}
	}
	j := joined{keepsLines: d.LinesAreSummands}
	if ts[0].InLaTeX {
		j.write("$", fault.Place{Source: ts[0].Place.Source, Start: ts[0].Place.Start, End: ts[0].Place.Start})
	}
	j.add(ts)
	text := j.text.String()
	node, warnings, err := syntax.ParseAt(fault.Place{Source: text, End: len(text)}, d)
	fault.Check(j.restored(err))
	for i, warning := range warnings {
		warnings[i] = j.restored(warning)
	}
	node.Walk(func(n *syntax.Node) {
		if n.Place.Source == text { // a node may stand in the tree twice
			n.Place = j.original(n.Place)
		}
	})
	return node, warnings
}

// Name returns the name that the tokens spell in any notation, as gamma_1 for \gamma_{1}.
func (ts Tokens) Name() (name string, ok bool) {
	name, err := syntax.ParseName(ts.String())
	return name, err == nil
}

// Integer returns the value of a whole number, which may have a sign.
func (ts Tokens) Integer() (value int, ok bool) {
	const mostDigits = 9
	sign := 1
	if len(ts) == 2 && ts[0].IsSign() {
		if !ts[0].Is("+") {
			sign = -1
		}
		ts = ts[1:]
	}
	if len(ts) != 1 || ts[0].Kind != Number {
		return 0, false
	}
	digits := ts[0].Text
	if span(digits, isDigit) != len(digits) || len(digits) > mostDigits {
		return 0, false
	}
	for _, digit := range digits {
		value = 10*value + int(digit-'0')
	}
	return sign * value, true
}

// joined is the text of some tokens, with the way back from each of its pieces to the user's text.
type joined struct {
	text       strings.Builder
	pieces     []piece
	keepsLines bool
}

type piece struct {
	start, end int
	place      fault.Place
}

func (j *joined) write(text string, place fault.Place) {
	if j.text.Len() > 2*limit.InputBytes {
		place.Raisef("written out, this exceeds the limit of %s", limit.Bytes(limit.InputBytes))
	}
	j.pieces = append(j.pieces, piece{j.text.Len(), j.text.Len() + len(text), place})
	j.text.WriteString(text)
}

func (j *joined) add(ts Tokens) {
	for i, t := range ts {
		if !t.IsAttached() && t.Kind != Break && (i == 0 || ts[i-1].Kind != Break) {
			j.text.WriteByte(' ')
		}
		switch {
		case t.Kind == Break && j.keepsLines:
			j.text.WriteByte('\n')
		case t.Kind == Break:
			j.text.WriteByte(' ')
		case t.Kind == Quoted:
			j.write(`"`+t.Text+`"`, t.Place)
		case t.Kind == Group:
			opening, closing := t.Place, t.Place
			opening.End = min(opening.Start+1, opening.End)
			closing.Start = max(closing.End-1, closing.Start)
			j.write(t.Text, opening)
			j.add(t.Inside)
			j.write(closers[t.Text], closing)
		default:
			j.write(t.Text, t.Place)
		}
	}
}

// original returns the place in the user's text for one in the joined text.
func (j *joined) original(p fault.Place) fault.Place {
	if len(j.pieces) == 0 {
		return p
	}
	firstAfter := func(at int) piece {
		i := sort.Search(len(j.pieces), func(i int) bool { return j.pieces[i].end > at })
		return j.pieces[min(i, len(j.pieces)-1)]
	}
	first, last := firstAfter(p.Start), firstAfter(max(p.Start, p.End-1))
	place := fault.Place{Source: first.place.Source, Start: first.place.Start, End: last.place.End}
	if first.isAsTyped() {
		place.Start += min(max(p.Start-first.start, 0), first.end-first.start)
	}
	if last.isAsTyped() {
		place.End -= max(last.end-max(p.End, last.start), 0)
	}
	place.End = max(place.Start, place.End)
	return place
}

// isAsTyped reports whether a place within the piece can be told in the user's text.
func (p piece) isAsTyped() bool { return p.end-p.start == p.place.End-p.place.Start }

func (j *joined) restored(err error) error {
	placed, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	return &fault.Error{Place: j.original(placed.Place), Message: placed.Message}
}
