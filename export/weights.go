package export

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// dialect is how a language writes an array. The head takes the type, the name and the length.
type dialect struct {
	comment, head, row, lastRow, tail string
	realType, complexType             string
	suffix, complexNumber             string
}

var dialects = map[Language]dialect{
	C: {
		comment: "//", head: "static const %s %s[%d] = {", row: "    %s,", lastRow: "    %s,", tail: "};",
		realType: "double", complexType: "double complex", complexNumber: "%s + %s*I",
	},
	Python: {
		comment: "#", head: "%[2]s = [", row: "    %s,", lastRow: "    %s,", tail: "]",
		complexNumber: "%s + %sj",
	},
	Go: {
		comment: "//", head: "var %[2]s = []%[1]s{", row: "\t%s,", lastRow: "\t%s,", tail: "}",
		realType: "float64", complexType: "complex128", complexNumber: "%s + %si",
	},
	Julia: {
		comment: "#", head: "const %[2]s = [", row: "    %s,", lastRow: "    %s,", tail: "]",
		complexNumber: "%s + %sim",
	},
	Fortran: {
		comment: "!", head: "%s, parameter :: %s(%d) = [ &", row: "    %s, &", lastRow: "    %s]",
		realType: "double precision", complexType: "complex(kind(1d0))",
		suffix: "d0", complexNumber: "cmplx(%s, %s, kind(1d0))",
	},
	CSV: {comment: "#", complexNumber: "%s + %si"},
}

// Weights writes stages as one array for each term, which act in turn; scheme.Reader.ReadTable reads them back.
// The notes, such as the source and the order, go into a comment.
func Weights(w io.Writer, language Language, stages []scheme.Stage, notes ...string) (err error) {
	defer ring.Begin().End(&err)
	d, ok := dialects[language]
	if !ok || len(stages) == 0 {
		fault.Raisef("weights are written for at least one stage, in c, python, go, fortran, julia or csv")
	}
	terms := weights.Terms(stages)
	isComplex := slices.ContainsFunc(stages, func(s scheme.Stage) bool { return bridge.Poly(s.Weight).IsComplex() })
	order, arrays := inTurn(stages, d.speller(stages, isComplex))
	names, legend := arrayNames(order, terms)
	var text strings.Builder
	turn := "The arrays act in turn: the first weight of " + strings.Join(names, ", then of ") +
		", then their second weights, and so on."
	for _, note := range slices.Concat(notes, []string{turn}, legend) {
		text.WriteString(d.comment + " " + asComment(note) + "\n")
	}
	kind := d.realType
	if isComplex {
		kind = d.complexType
	}
	switch {
	case language == CSV:
		writeColumns(&text, names, arrays)
		arrays = nil
	case language == Go:
		text.WriteString("\npackage weights\n")
	case language == C && isComplex:
		text.WriteString("\n#include <complex.h>\n")
	}
	for i, array := range arrays {
		fmt.Fprintf(&text, "\n"+d.head+"\n", kind, names[i], len(array))
		for _, number := range array[:len(array)-1] {
			fmt.Fprintf(&text, d.row+"\n", number)
		}
		text.WriteString(strings.TrimSuffix(fmt.Sprintf(d.lastRow+"\n%s", array[len(array)-1], d.tail), "\n") + "\n")
	}
	fault.Must(io.WriteString(w, text.String()))
	return nil
}

// asComment keeps a note on its line: it has no line break, and no end that joins the next line to it.
func asComment(note string) string {
	visible := strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, note)
	return strings.TrimRight(visible, `\/? `)
}

func writeColumns(text *strings.Builder, names []string, arrays [][]string) {
	text.WriteString(strings.Join(names, ",") + "\n")
	for k := range arrays[0] {
		var row []string
		for _, array := range arrays {
			row = append(row, strings.ReplaceAll(array[k], " ", ""))
		}
		text.WriteString(strings.Join(row, ",") + "\n")
	}
}

// speller prints no more places than the weights are known to, since a reader judges them by their last place.
func (d dialect) speller(stages []scheme.Stage, isComplex bool) func(ring.Poly) string {
	const mostPlaces, shortPlaces = 32, 3
	places, isShort := mostPlaces, true
	for _, s := range stages {
		weight := bridge.Poly(s.Weight)
		if !weight.IsNumber() {
			fault.Raisef("the weight of %v is no number; give its symbols values", s)
		}
		isShort = isShort && s.Uncertainty == 0 &&
			rounding.RoundedTo(shortPlaces, rounding.Approximate(weight)).Equal(weight)
		if s.Uncertainty > 0 {
			known := int(0.5 - math.Log10(s.Uncertainty))
			known = max(known, shortPlaces+1) // with fewer places it would be read back as exact
			places = min(places, known)
		}
	}
	part := func(p ring.Poly) string {
		value, _ := zero.Approximate(p)
		text := value.FloatString(places)
		if isShort || p.IsZero() {
			text = strings.TrimRight(text, "0")
		}
		if strings.HasSuffix(text, ".") {
			text += "0"
		}
		return text + d.suffix
	}
	return func(weight ring.Poly) string {
		if !isComplex {
			return part(weight)
		}
		re, im := weight.Parts()
		return strings.Replace(fmt.Sprintf(d.complexNumber, part(re), part(im)), "+ -", "- ", 1)
	}
}

// inTurn lays the stages out in rounds through their terms, with a zero where a term does not act.
func inTurn(stages []scheme.Stage, spell func(ring.Poly) string) (terms []string, arrays [][]string) {
	for _, s := range stages {
		if !slices.Contains(terms, s.Term) {
			terms = append(terms, s.Term)
		}
	}
	arrays = make([][]string, len(terms))
	for turn := 0; len(stages) > 0 || turn%len(terms) != 0; turn++ {
		i, weight := turn%len(terms), ring.Poly{}
		if len(stages) > 0 && stages[0].Term == terms[i] {
			weight, stages = bridge.Poly(stages[0].Weight), stages[1:]
		}
		arrays[i] = append(arrays[i], spell(weight))
	}
	return terms, arrays
}

var capital = pattern.New(`^[ABCDKV]$`)

// arrayNames names an array by its term's letter, and that of [B,[B,A]] BBA. Terms with other names get letters.
func arrayNames(order, terms []string) (names, legend []string) {
	letters := map[string]string{}
	keepsNames := !slices.ContainsFunc(terms, func(term string) bool { return !capital().MatchString(term) })
	for _, term := range order {
		switch {
		case commutator.Is(term):
		case keepsNames:
			letters[term] = term
		case len(letters) >= 4:
			fault.Raisef("arrays are written for at most four terms; the format json lists the stages of more")
		default:
			letters[term] = string(rune('A' + len(letters)))
			legend = append(legend, letters[term]+" is the term "+term+".")
		}
	}
	for _, term := range order {
		name := letters[term]
		if commutator.Is(term) {
			parts := strings.FieldsFunc(term, func(r rune) bool { return strings.ContainsRune("[], ", r) })
			if commutator.Nested(parts) != term {
				fault.Raisef("the stage %s has no array; the format json lists it", term)
			}
			for _, part := range parts {
				name += letters[part]
			}
			const note = "%s is the commutator %s, which acts for its weight times h^%d."
			legend = append(legend, fmt.Sprintf(note, name, term, len(parts)))
		}
		names = append(names, name)
	}
	return names, legend
}
