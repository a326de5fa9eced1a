package trotter

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// mostUnrolled is the number of exponentials up to which a circuit is a plain list of gates, which every tool reads.
const mostUnrolled = 100_000

// Circuit writes some steps of a scheme in OpenQASM 3, global phase included. Qubit j is q[j]. The strings of each term must commute.
func Circuit(w io.Writer, system *bracket.System, s scheme.Scheme, step float64, steps int) (err error) {
	defer ring.Begin().End(&err)
	system = splitting.Swept(system, s)
	if inexact := fault.Must(Inexact(system)); inexact != nil {
		fault.Raisef("the strings of %s do not commute, so its exponential is no product of theirs; split it into strings or groups", inexact[0])
	}
	if steps < 0 || math.IsNaN(step) || math.IsInf(step, 0) {
		fault.Raisef("a circuit needs a finite step, and a number of steps that is not negative")
	}
	bound := splitting.Bind(system, s)
	f := pauli.New(bound)
	c := circuit{bufio.NewWriter(w), f, step * f.Unit}
	fmt.Fprintf(c, "OPENQASM 3.0;\ninclude \"stdgates.inc\";\n// %d steps of %v, from bchcalc: %.0f exponentials of strings.\n", steps, step, f.Exponentials(float64(steps)))
	fmt.Fprintf(c, "qubit[%d] q;\n", bound.Structure.(*structure.Pauli).Width)
	if steps == 0 {
		return c.Flush()
	}
	// Between two steps, the last stage joins the first.
	rest, last := f.Stages, len(f.Stages)-1
	joined := slices.Clone(rest)
	if last > 0 && rest[0].Term == rest[last].Term {
		c.stages(rest[:1])
		joined[last].Weight = joined[last].Weight.Add(rest[0].Weight)
		rest, joined = rest[1:], joined[1:]
	}
	if f.Exponentials(float64(steps)) > mostUnrolled && steps > 2 {
		fmt.Fprintf(c, "for int k in [1:%d] {\n", steps-1)
		c.stages(joined)
		fmt.Fprintf(c, "}\n")
	} else {
		for range steps - 1 {
			c.stages(joined)
		}
	}
	c.stages(rest)
	return c.Flush()
}

// circuit leaves errors to the Flush of its writer.
type circuit struct {
	*bufio.Writer
	formula *pauli.Formula
	step    float64
}

func (c circuit) stages(stages []pauli.Stage) {
	for _, stage := range stages {
		term := c.formula.Terms[stage.Term]
		for i, p := range term.Strings {
			c.exponential(p, stage.Weight.Mul(term.Values[i]).Hi*c.step)
		}
	}
}

// exponential writes exp(−i·angle·p): it turns each matrix into Z, gathers their parity on the last qubit, and rotates that.
func (c circuit) exponential(p pauli.String, angle float64) {
	var before, after []string
	previous := ""
	for site, axis := range p.Letters {
		qubit := fmt.Sprintf("q[%d]", c.formula.Sites[site])
		if axis == 2 {
			before, after = append(before, "sdg "+qubit), append(after, "s "+qubit)
		}
		if axis != 3 {
			before, after = append(before, "h "+qubit), append(after, "h "+qubit)
		}
		if previous != "" {
			before, after = append(before, "cx "+previous+", "+qubit), append(after, "cx "+previous+", "+qubit)
		}
		previous = qubit
	}
	rotation := fmt.Sprintf("rz(%v) %s", 2*angle, previous)
	if p.IsIdentity() {
		rotation = fmt.Sprintf("gphase(%v)", -angle)
	}
	slices.Reverse(after)
	for _, gate := range slices.Concat(before, []string{rotation}, after) {
		fmt.Fprintf(c, "%s;\n", gate)
	}
}
