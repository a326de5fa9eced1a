package scheme

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/textfile"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// ReadTable reads weights as they stand in a spreadsheet, a paper or a program.
//
// Under a header that names the terms, the cells are applied row by row, from left to
// right, and an empty cell is no stage. Cells are separated by commas, semicolons, tabs,
// bars, spaces or LaTeX's &, and hold numbers, or expressions that the settings make numbers.
// Two rows, columns or arrays are two terms in turn. One list is the weights of Strang
// steps if it sums to 1, and two terms in turn if it sums to 2. Scheme.Reading says which it was.
// Apart from comments and a title, it also names whatever was left out, unless a warning does.
func ReadTable(r io.Reader, settings ...string) (Scheme, error) {
	return Reader{Settings: settings}.ReadTable(r)
}

// ReadTable reads what the function ReadTable does.
func (r Reader) ReadTable(input io.Reader) (s Scheme, err error) {
	defer ring.Begin().End(&err)
	text := fault.Must(textfile.Decode(input))
	f := &file{Reader: r, document: source.Read(text), weights: newWeightReader("", r.Settings)}
	if err := fault.Try(func() { s = f.read() }); err != nil {
		return r.readAsStageList(f.document.WithoutComments(text), err)
	}
	return s.pinned(), nil
}

// readAsStageList gives a file that is no table a second reading. If that fails too, the table's error stands.
func (r Reader) readAsStageList(text string, tableErr error) (Scheme, error) {
	s, err := r.Parse(text)
	hasWeight := slices.ContainsFunc(s.items, func(it item) bool { return !it.unweighted })
	if err != nil || !s.Sweeps() && (len(s.Terms()) < 2 || !hasWeight && !r.Share) {
		return Scheme{}, tableErr
	}
	s.reading = cmp.Or(s.reading, "a stage list")
	return s, nil
}

// file is a file of weights that is being read.
type file struct {
	Reader
	document *source.Document
	weights  *weightReader
	leftOut  []string // what holds no weights, in words
	warnings []error
}

// mostNamed is the number of warnings, and of parts left out, that are spelled out.
const mostNamed = 8

func (f *file) read() (s Scheme) {
	f.warnings = slices.Clone(f.document.Warnings)
	lines := f.document.Tokens.WithBlockLists().TableLines()
	if len(lines) == 0 {
		fault.Raisef("the file holds no table")
	}
	isProgram := f.isProgram(lines)
	switch t := f.findHeader(lines); {
	case t != nil && (!isProgram || f.startsWithNumbers(t)):
		s = f.underHeader(t)
	case isProgram:
		s = f.fromProgram(lines)
	default:
		s = f.withoutHeader(lines)
		if warning := source.DoubtHeader(lines); warning != nil {
			f.warnings = append(f.warnings, warning)
		}
	}

	if len(f.leftOut) > mostNamed {
		f.leftOut = append(f.leftOut[:mostNamed], "more")
	}
	if f.leftOut != nil {
		s.reading += ", without " + strings.Join(f.leftOut, " and ")
	}
	s.name, s.warnings = "table", f.weights.Warnings()
	for _, warning := range f.warnings[:min(len(f.warnings), mostNamed)] {
		s.warnings = append(s.warnings, warning.Error())
	}
	if f.Mirror {
		s.reading += ", as the first half of a symmetric scheme"
	} else if !s.Sweeps() && !isConsistent(s.items) && isConsistent(mirror(s.items)) {
		s.warnings = append(s.warnings,
			"the weights do not sum to one, but would as the first half of a symmetric scheme; "+
				option.Mirror+" reads them so")
	}
	return s
}

// commentsBefore counts those that start before this byte.
func (f *file) commentsBefore(at int) int {
	compare := func(comment fault.Place, at int) int { return comment.Start - at }
	count, _ := slices.BinarySearchFunc(f.document.Comments, at, compare)
	return count
}

// takeAsTitle passes over lines above the weights, and warns of each that might hold some.
func (f *file) takeAsTitle(lines ...source.Tokens) {
	for _, line := range lines {
		if line.HasFraction() || !line.Holds(isWord) {
			f.warnings = append(f.warnings, line.Place().Errorf("this line is read as a title, and not as weights"))
		}
	}
}

func isWord(t source.Token) bool   { return t.Kind == source.Word || t.Kind == source.Quoted }
func isNumber(t source.Token) bool { return t.Kind == source.Number }

// seemsToHoldWeights reports whether a line has a number that no title has, such as 7/24 or 0.675.
func seemsToHoldWeights(ts source.Tokens) bool {
	const fewestPlaces = 3
	for i, t := range ts {
		_, fraction, _ := strings.Cut(t.Text, ".")
		isQuotient := ts.At(i+1).Is("/", "//") && isNumber(ts.At(i+2))
		if isNumber(t) && (len(fraction) >= fewestPlaces || isQuotient) || seemsToHoldWeights(t.Inside) {
			return true
		}
	}
	return false
}
