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
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// mostUnrolled is the number of exponentials up to which a circuit is a plain list of gates, which every tool reads.
const mostUnrolled = 100_000

// Circuit writes some steps of a scheme in OpenQASM 3, global phase included. Qubit j is q[j].
// The strings of each term must commute.
func Circuit(w io.Writer, system *bracket.System, s scheme.Scheme, step float64, steps int) (err error) {
	defer ring.Begin().End(&err)
	system = splitting.Swept(system, s)
	if inexact := fault.Must(Inexact(system)); inexact != nil {
		fault.Raisef("the strings of %s do not commute, so its exponential is no product of theirs; "+
			"split it into strings or groups", inexact[0])
	}
	if steps < 0 || math.IsNaN(step) || math.IsInf(step, 0) {
		fault.Raisef("a circuit needs a finite step, and a number of steps that is not negative")
	}
	bound := splitting.Bind(system, s)
	f := pauli.New(bound)
	c := circuit{Writer: bufio.NewWriter(w), formula: f, step: step * f.Unit}
	fmt.Fprint(c, "OPENQASM 3.0;\ninclude \"stdgates.inc\";\n")
	fmt.Fprintf(c, "// %d steps of %v, from bchcalc: %.0f exponentials of strings.\n",
		steps, step, f.Exponentials(float64(steps)))
	fmt.Fprintf(c, "qubit[%d] q;\n", bound.Structure.(*structure.Pauli).Width)
	if steps > 0 {
		c.steps(steps)
	}
	return c.Flush()
}

// joined returns stages such that n steps are the opening, n − 1 times the repeated ones, and the closing.
// If a step ends on the term with which it begins, the two are one stage between steps:
// A(½) B A(½) gives the opening A(½), the repeated B A, and the closing B A(½).
func joined(stages []pauli.Stage) (opening, repeated, closing []pauli.Stage) {
	last := len(stages) - 1
	if last == 0 || stages[0].Term != stages[last].Term {
		return nil, stages, stages
	}
	opening, closing = stages[:1], stages[1:]
	repeated = slices.Clone(closing)
	repeated[last-1].Weight = stages[last].Weight.Add(stages[0].Weight)
	return opening, repeated, closing
}

// circuit leaves errors to the Flush of its writer.
type circuit struct {
	*bufio.Writer
	formula *pauli.Formula
	step    float64
}

func (c circuit) steps(count int) {
	if f := c.formula; f.Enter != nil {
		circuit{c.Writer, f.Enter, c.step}.steps(1)
		circuit{c.Writer, f.Kernel, c.step}.steps(count)
		circuit{c.Writer, f.Leave, c.step}.steps(1)
		return
	}
	// A constant commutes with all, so its stages are one phase, and the stages around them meet.
	stages, constants := c.formula.WithoutConstants()
	for _, stage := range constants {
		c.stages([]pauli.Stage{{Term: stage.Term, Weight: stage.Weight.Mul(dd.Of(float64(count)))}})
	}
	if stages == nil {
		return
	}
	opening, repeated, closing := joined(stages)
	c.stages(opening)
	if c.formula.Exponentials(float64(count)) > mostUnrolled && count > 2 {
		fmt.Fprintf(c, "for int k in [1:%d] {\n", count-1) // a range includes its end
		c.stages(repeated)
		fmt.Fprint(c, "}\n")
	} else {
		for range count - 1 {
			c.stages(repeated)
		}
	}
	c.stages(closing)
}

func (c circuit) stages(stages []pauli.Stage) {
	for _, stage := range stages {
		term := c.formula.Terms[stage.Term]
		for i, p := range term.Strings {
			c.exponential(p, stage.Weight.Mul(term.Values[i]).Hi*c.step)
		}
	}
}

// exponential writes exp(−i·angle·p): it turns each matrix into Z, gathers their parity on the last qubit,
// rotates that, and undoes the rest.
func (c circuit) exponential(p pauli.String, angle float64) {
	var before, after []string
	around := func(gate, inverse, qubits string) {
		before, after = append(before, gate+" "+qubits), append(after, inverse+" "+qubits)
	}
	previous := ""
	for site, axis := range p.Letters {
		qubit := fmt.Sprintf("q[%d]", c.formula.Sites[site])
		if axis == structure.AxisY { // S†YS = X
			around("sdg", "s", qubit)
		}
		if axis != structure.AxisZ { // HXH = Z
			around("h", "h", qubit)
		}
		if previous != "" {
			around("cx", "cx", previous+", "+qubit)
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
