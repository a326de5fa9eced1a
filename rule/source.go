package rule

import (
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// line is one assignment as it stands in the text. A tuple has several targets.
type line struct {
	place           fault.Place
	targets, values []fault.Place
	operator        byte // of += and its kin, or 0
}

var (
	comment     = pattern.New(`(#|//|%).*`)
	assignSign  = pattern.New(`([-+*/]?)=|:=|←|<-|\\leftarrow|\\gets`)
	controlFlow = pattern.New(`\b(if|else|elif|for|while|def|return|where|end)\b|[?<>]|[=!]=`)
	declaration = pattern.New(`^\s*((const|double|float|auto|let|var)\s+)*`)
)

func blank(text string) string { return strings.Repeat(" ", len(text)) }

func textOf(p fault.Place) string { return strings.TrimSpace(p.Marked()) }

// cut splits a place at the marks that stand outside all brackets, and leaves out the empty parts.
func cut(p fault.Place, marks string) (parts []fault.Place) {
	depth, start := 0, p.Start
	for at := p.Start; at <= p.End; at++ {
		switch {
		case at == p.End || depth == 0 && strings.IndexByte(marks, p.Source[at]) >= 0 && !isContinued(p.Source[start:at], p.Source[at]):
			if part := (fault.Place{Source: p.Source, Start: start, End: at}); textOf(part) != "" {
				parts = append(parts, part)
			}
			start = at + 1
		case strings.IndexByte("([{", p.Source[at]) >= 0:
			depth++
		case strings.IndexByte(")]}", p.Source[at]) >= 0:
			depth--
		}
	}
	return parts
}

// isContinued reports whether a line ends in an operator, and so goes on.
func isContinued(before string, mark byte) bool {
	before = strings.TrimSpace(before)
	return mark == '\n' && before != "" && strings.IndexByte("+-*/=", before[len(before)-1]) >= 0
}

func linesOf(text string) (lines []line) {
	for _, place := range cut(fault.Place{Source: text, End: len(text)}, ";\n") {
		statement := place.Marked()
		if branch := controlFlow().FindStringIndex(strings.NewReplacer("<-", "  ").Replace(statement)); branch != nil {
			place.Raisef("a rule with a branch or a loop has no modified equation; give the assignments of one step")
		}
		sign := assignSign().FindStringSubmatchIndex(statement)
		if sign == nil {
			place.Raisef("this is no assignment; write it as NAME = EXPR")
		}
		left, right := place, place
		left.Start, left.End, right.Start = place.Start+len(declaration().FindString(statement)), place.Start+sign[0], place.Start+sign[1]
		l := line{place: place, targets: cut(left, ","), values: cut(right, ",")}
		if sign[3] > sign[2] {
			l.operator = statement[sign[2]]
		}
		if len(l.targets) != len(l.values) || l.targets == nil {
			place.Raisef("%d names stand on the left, and %d values on the right; a decimal is written with a point", len(l.targets), len(l.values))
		}
		lines = append(lines, l)
	}
	if lines == nil {
		fault.Raisef("the rule has no statement")
	}
	return lines
}
