package bracket

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

var axes = []string{"x", "y", "z"}

// columnNames maps each title, in small letters and without its marks, to m, x, vx, px and so on.
var columnNames = func() map[string]string {
	names := map[string]string{"m": "m", "mass": "m", "masses": "m"}
	spellings := map[string][]string{
		"": {"", "pos", "position", "r", "q"}, "v": {"v", "vel", "velocity"}, "p": {"p", "momentum"},
	}
	for _, axis := range axes {
		for prefix, words := range spellings {
			for _, word := range words {
				names[word+axis], names[axis+word], names[word+axis+"0"] = prefix+axis, prefix+axis, prefix+axis
			}
		}
		names[axis+"dot"] = "v" + axis
	}
	names["v"], names["p"] = "vx", "px"
	return names
}()

// unitWords may follow a title without brackets, as in mass_kg.
var unitWords = strings.Fields("kg g msun solar amu au pc kpc km m cm nm s day d yr year per")

// title is what the header says of one column.
type title struct {
	source.Cell
	name, unit string // the name is "" for a column that is not used
}

func readTitle(cell source.Cell) title {
	t := title{Cell: cell}
	name := cell.Tokens
	startsUnit := func(token source.Token) bool { return token.IsGroup("([") || token.Is("/", "in", ",") }
	if at := slices.IndexFunc(name, startsUnit); at > 0 {
		unit := strings.TrimPrefix(name[at:].String(), "in ")
		name, t.unit = name[:at], strings.ToLower(strings.Trim(unit, "()[]/, "))
	}
	isMark := func(r rune) bool { return strings.ContainsRune("_{}. ", r) }
	words := strings.FieldsFunc(strings.ToLower(name.String()), isMark)
	for end := len(words); end > 0 && t.name == ""; end-- {
		t.name = columnNames[strings.Join(words[:end], "")]
		if t.name != "" && end < len(words) {
			t.unit = strings.Join(words[end:], "/")
		}
		if !slices.Contains(unitWords, words[end-1]) {
			break
		}
	}
	return t
}

func isHeader(row source.Row) bool {
	known := 0
	for _, cell := range row.Cells {
		if cell.IsText() && readTitle(cell).name != "" {
			known++
		}
	}
	return known >= 2 && 2*known >= len(row.Cells) || known >= 3
}

// bodyTable is a table whose header has been understood.
type bodyTable struct {
	titles   []title
	columns  map[string]int // by name
	rows     []source.Row
	dim      int
	motion   string // "v" for velocities, "p" for momenta, or ""
	warnings []error
}

func newBodyTable(header source.Row, grid source.Grid) *bodyTable {
	t := &bodyTable{columns: map[string]int{}}
	t.rows, t.warnings = source.WithoutTotals(grid.Rows)
	for _, cell := range header.Cells {
		t.titles = append(t.titles, readTitle(cell))
	}
	t.readUnitRow()
	if len(t.rows) == 0 {
		header.Place.Raisef("no body stands below this header")
	}
	// pandas and R print no title above the row names.
	if first := t.rows[0]; len(first.Cells) == len(t.titles)+1 && (first.Cells[0].IsText() || source.CountsUp(t.rows)) {
		t.titles = slices.Insert(t.titles, 0, title{})
		if grid.Separator != source.Spaces && first.Cells[0].String() == "1" {
			t.warnings = append(t.warnings, first.Cells[0].Place.Errorf(
				"the header lacks one title, so this column is read as the numbers of the rows"))
		}
	}
	t.disownOtherCase()
	for i := range t.titles {
		t.addColumn(i)
	}
	t.checkColumns(header)
	t.compareUnits()
	endsWithRemarks := slices.ContainsFunc(t.rows, func(row source.Row) bool {
		return len(row.Cells) == len(t.titles) && row.Cells[len(row.Cells)-1].IsText()
	})
	for _, row := range t.rows {
		// Between spaces an empty cell leaves no trace, and the cells after it would move to other titles.
		mayBeShifted := len(row.Cells) < len(t.titles) && grid.Separator == source.Spaces && !endsWithRemarks
		if len(row.Cells) > len(t.titles) || mayBeShifted {
			row.Place.Raisef("this row has %d cells, and the header has %d", len(row.Cells), len(t.titles))
		}
	}
	return t
}

// readUnitRow takes a line below the header that holds the units, or the name of pandas's index.
func (t *bodyTable) readUnitRow() {
	if len(t.rows) == 0 || t.rows[0].HasValue() {
		return
	}
	switch cells := t.rows[0].Cells; {
	case len(cells) == len(t.titles):
		for i, cell := range cells {
			t.titles[i].unit = strings.ToLower(strings.Trim(cell.String(), "()[]"))
		}
	case len(cells) > 1 || !source.IsNameTitle(cells[0].String()):
		return
	}
	t.rows = t.rows[1:]
}

// disownOtherCase leaves out a capital Z, P or V beside a small x, which is rather a charge, a period or a volume.
func (t *bodyTable) disownOtherCase() {
	if !slices.ContainsFunc(t.titles, func(column title) bool { return column.At(0).Is("x") }) {
		return
	}
	for i, column := range t.titles {
		if column.At(0).Is("Z", "P", "V") && len(column.Tokens) == 1 {
			t.titles[i].name = ""
		}
	}
}

func (t *bodyTable) addColumn(i int) {
	column := t.titles[i]
	_, isTaken := t.columns[column.name]
	isFilled := func(row source.Row) bool { return i < len(row.Cells) && len(row.Cells[i].Tokens) > 0 }
	switch {
	case isTaken:
		column.Place.Raisef("this is a second column for %s", column.name)
	case column.name != "":
		t.columns[column.name] = i
	case len(column.Tokens) == 0 && i > 0 && slices.ContainsFunc(t.rows, isFilled) && len(t.columns) > 0:
		t.warnings = append(t.warnings, column.Place.Errorf("column %d has no title, and is left out", i+1))
	case len(column.Tokens) > 0 && !source.IsNameTitle(column.At(0).Text):
		t.warnings = append(t.warnings, column.Place.Errorf(
			"the column %s is left out; known are name, mass, x, y, z, vx, vy, vz, px, py and pz", column.Place.Text()))
	}
}

func (t *bodyTable) has(name string) bool {
	_, ok := t.columns[name]
	return ok
}

// checkColumns finds the dimension and the kind of motion, and refuses a header that lacks a column of those.
func (t *bodyTable) checkColumns(header source.Row) {
	t.dim = 1
	for i, axis := range axes {
		for _, prefix := range []string{"", "v", "p"} {
			if !t.has(prefix + axis) {
				continue
			}
			t.dim = i + 1
			if prefix != "" && t.motion != "" && prefix != t.motion {
				t.titles[t.columns[prefix+axis]].Place.Raisef("give either velocities or momenta, not both")
			}
			if prefix != "" {
				t.motion = prefix
			}
		}
	}
	if !t.has("m") {
		header.Place.Raisef("the header has no column mass")
	}
	for _, axis := range axes[:t.dim] {
		for _, name := range []string{axis, t.motion + axis} {
			if !t.has(name) {
				header.Place.Raisef("the header has no column %s", name)
			}
		}
	}
}

// compareUnits warns of units that do not fit together, since none is converted.
func (t *bodyTable) compareUnits() {
	x := t.titles[t.columns["x"]]
	for _, column := range t.titles {
		if column.name == "" || column.name == "m" || column.unit == "" {
			continue
		}
		first := t.titles[t.columns[column.name[:len(column.name)-1]+"x"]]
		if column.name[0] == 'v' && x.unit != "" && !startsWithUnit(column.unit, x.unit) {
			first = x
		}
		if first.unit != "" && first.unit != column.unit {
			t.warnings = append(t.warnings, column.Place.Errorf(
				"the unit %s does not fit the %s of %s, and none is converted", column.unit, first.unit, first.name))
			return
		}
	}
}

// startsWithUnit reports whether a speed such as au/day is in this unit of length.
func startsWithUnit(speed, length string) bool {
	rest, ok := strings.CutPrefix(speed, length)
	return ok && (rest == "" || !unicode.IsLetter(rune(rest[0])))
}

// cell returns what a row holds in the named column.
func (t *bodyTable) cell(row source.Row, name string) source.Cell {
	i := t.columns[name]
	if i >= len(row.Cells) || len(row.Cells[i].Tokens) == 0 {
		row.Place.Raisef("this row has no value for %s", t.titles[i].Place.Text())
	}
	return row.Cells[i]
}

// names returns the cells of the first column of names that holds more than numbers, or nil.
func (t *bodyTable) names() []string {
	for i, column := range t.titles {
		isRowNames := i == 0 && len(column.Tokens) == 0
		isTitled := column.name == "" && len(column.Tokens) > 0 && source.IsNameTitle(column.At(0).Text)
		isFilled := func(row source.Row) bool { return i < len(row.Cells) && len(row.Cells[i].Tokens) > 0 }
		hasWord := func(row source.Row) bool { return isFilled(row) && !row.Cells[i].IsNumber() }
		if !isRowNames && !isTitled || !slices.ContainsFunc(t.rows, hasWord) {
			continue
		}
		names := make([]string, len(t.rows))
		for body, row := range t.rows {
			if isFilled(row) {
				names[body] = strings.Trim(row.Cells[i].Place.Text(), `"' `)
			}
		}
		return names
	}
	return nil
}
