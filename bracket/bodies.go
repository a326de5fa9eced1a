package bracket

import (
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/textfile"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// Bodies are point masses and their start. All numbers are exact.
type Bodies struct {
	// Dim is the number of components of each body.
	Dim    int
	Masses []algebra.Expr
	// Names is nil if the table has no column of names.
	Names []string
	// Positions and Momenta list the components body by body. Momenta is nil if the table gives no motion.
	Positions, Momenta []algebra.Expr
	// Warnings names what was left out, and each reading that was chosen where there were two.
	Warnings []string
}

// leastMass keeps the square of a momentum within the range of float64.
const leastMass = 1e-100

// ReadBodies reads a table with one row for each body, as a spreadsheet or a program saves it. Its header names the
// columns: mass or m; x, y and z, or the first of those; and either vx, vy, vz or px, py, pz. A column of names is
// optional. A unit may follow a title, as in "x [AU]", and is not converted.
func ReadBodies(file io.Reader) (_ *Bodies, err error) {
	defer ring.Begin().End(&err)
	document := source.Read(fault.Must(textfile.Decode(file)))
	t := newBodyTable(findHeader(document))
	b, numbers := &Bodies{Dim: t.dim, Names: t.names()}, reader.New(nil)
	var cells []source.Tokens
	number := func(row source.Row, name string) (ring.Poly, float64) {
		cell := t.cell(row, name)
		cells = append(cells, cell.Tokens)
		return numbers.Number(cell.Tokens)
	}
	for _, row := range t.rows {
		mass, size := number(row, "m")
		if size < leastMass {
			t.cell(row, "m").Place.Raisef("a mass must be positive, and at least %g; give a test particle a tiny one",
				leastMass)
		}
		b.Masses = append(b.Masses, bridge.Expr(mass))
		for _, axis := range axes[:t.dim] {
			position, _ := number(row, axis)
			b.Positions = append(b.Positions, bridge.Expr(position))
			if t.motion == "" {
				continue
			}
			momentum, _ := number(row, t.motion+axis)
			if t.motion == "v" {
				momentum = momentum.Mul(mass)
			}
			b.Momenta = append(b.Momenta, bridge.Expr(momentum))
		}
	}
	for _, warning := range slices.Concat(document.Warnings, t.warnings, []error{source.DoubtNumbers(cells)}) {
		if warning != nil {
			b.Warnings = append(b.Warnings, warning.Error())
		}
	}
	b.Warnings = append(b.Warnings, numbers.Warnings()...)
	return b, nil
}

// findHeader returns the row that names the columns, and the rows below it. NumPy writes a header as a comment.
func findHeader(document *source.Document) (header source.Row, below source.Grid) {
	lines := document.Tokens.TableLines()
	if len(lines) == 0 {
		fault.Raisef("the table holds no bodies")
	}
	last := 0 // the line that should have been the header
	for i := range lines {
		separator := source.CommonSeparator(lines[i : i+1])
		row := source.NewGrid(lines[i:i+1], separator).Rows
		if len(row) == 1 && isHeader(row[0]) {
			rows := source.NewGrid(lines[i:], separator).Rows
			return rows[0], source.Grid{Separator: separator, Rows: rows[1:]}
		}
		if len(row) == 1 && isData(row[0]) {
			break
		}
		last = i
	}
	for _, comment := range slices.Backward(document.Comments) {
		if header, ok := headerIn(comment); ok && comment.End <= lines[0].Place().Start {
			return header, source.NewGrid(lines, source.CommonSeparator(lines))
		}
	}
	lines[last].Place().Raisef("a table of bodies starts with a header, such as name,mass,x,y,z,vx,vy,vz")
	return header, below
}

// isData reports whether a row holds more numbers than a title does.
func isData(row source.Row) bool {
	numbers := 0
	for _, cell := range row.Cells {
		if cell.IsNumber() {
			numbers++
		}
	}
	return numbers >= 2 && numbers >= len(row.Cells)-1
}

func headerIn(comment fault.Place) (header source.Row, ok bool) {
	var rows []source.Row
	err := fault.Try(func() {
		lines := source.ReadAt(comment).Tokens.TableLines()
		rows = source.NewGrid(lines, source.CommonSeparator(lines)).Rows
	})
	if err != nil || len(rows) != 1 {
		return header, false
	}
	return rows[0], isHeader(rows[0])
}

// Option reads formulas for these bodies: it gives Particles, Dim, and the masses as m_1, m_2, ….
func (b *Bodies) Option() Option {
	defer ring.Begin().End(nil)
	masses := make([]string, len(b.Masses))
	for i, mass := range b.Masses {
		masses[i] = render.Printer{Decimals: true}.String(bridge.Poly(mass))
	}
	return func(o *options) {
		o.particles, o.dim = len(masses), b.Dim
		o.settings = append(o.settings, "m="+strings.Join(masses, ", "))
	}
}

// Start returns the positions and the momenta as the nearest floats. Bodies without motion are at rest.
func (b *Bodies) Start() (x, p []float64) {
	defer ring.Begin().End(nil)
	x, p = make([]float64, len(b.Positions)), make([]float64, max(len(b.Positions), len(b.Momenta)))
	for i, position := range b.Positions {
		x[i], _ = rounding.Value(bridge.Poly(position))
	}
	for i, momentum := range b.Momenta {
		p[i], _ = rounding.Value(bridge.Poly(momentum))
	}
	return x, p
}
