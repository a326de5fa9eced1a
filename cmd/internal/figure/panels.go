package figure

import (
	"fmt"
	"math"

	"github.com/bchcalc/bchcalc/verify"
)

// Trace keeps an evenly thinned record of a run of any length, in bounded memory.
type Trace struct {
	rows         [][]float64
	seen, stride int
}

// Add offers the next row.
func (t *Trace) Add(row ...float64) {
	const most = 4096
	if t.seen%(1<<t.stride) == 0 {
		t.rows = append(t.rows, append([]float64(nil), row...))
	}
	t.seen++
	if len(t.rows) == most {
		for i := range most / 2 {
			t.rows[i] = t.rows[2*i]
		}
		t.rows, t.stride = t.rows[:most/2], t.stride+1
	}
}

// Line returns one column against another.
func (t *Trace) Line(label string, x, y int) Line {
	l := Line{Label: label}
	for _, row := range t.rows {
		l.X, l.Y = append(l.X, row[x]), append(l.Y, row[y])
	}
	return l
}

// Dash returns the line dashed.
func (l Line) Dash() Line {
	l.Dashed = true
	return l
}

// Orbit shows two coordinates against each other.
func Orbit(line Line, xName, yName string) Panel {
	return Panel{Title: "Orbit", XLabel: xName, YLabel: yName, Lines: []Line{line}}
}

// Errors shows each measured error against the step size, with a guide of the predicted slope.
func Errors(r *verify.Report) Panel {
	panel := Panel{
		Title:  "Measured errors; dashed guides have the predicted slopes",
		XLabel: "step h", YLabel: "error", LogX: true, LogY: true,
	}
	for _, c := range r.Checks {
		if len(c.Steps) < 2 {
			continue
		}
		last := len(c.Steps) - 1
		guide := Line{X: []float64{c.Steps[0], c.Steps[last]}, Dashed: true}
		guide.Y = []float64{c.Errors[last] * math.Pow(c.Steps[0]/c.Steps[last], c.Predicted) / 2, c.Errors[last] / 2}
		label := fmt.Sprintf("%s: %.2f, predicted %g", c.Name, c.Measured, c.Predicted)
		panel.Lines = append(panel.Lines, Line{Label: label, X: c.Steps, Y: c.Errors, Marked: true}, guide)
	}
	return panel
}
