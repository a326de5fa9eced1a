package codegen

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// noiseName matches what only a stepper with noise declares.
var noiseName = pattern.New(`^(normal|source|variance|decay|share|Callable)$`)

// normalArgument declares the caller's source of normal numbers, and draw takes one from it.
func (s *stepper) normalArgument() string {
	return s.pick("double (*normal)(void *), void *source", "normal func() float64", "normal: Callable[[], float]")
}

func (s *stepper) draw() string { return s.pick("normal(source)", "normal()", "float(normal())") }

func (s *splittingStepper) isHeated(term int) bool {
	return slices.Contains(s.bath.Frictions, s.model.Names[term])
}

// thermostat writes the flow of a friction, followed by its noise.
func (s *splittingStepper) thermostat(term int, temperature ring.Poly) {
	dim, rate := len(s.bath.Masses), s.model.Terms[term].Diff(contact.S)
	comment := "is the exact Langevin step of the friction " + s.model.Names[term] + " for the time tau."
	s.flows[term] = s.helper(fmt.Sprint("flow", term+1), comment, []string{"z"}, func() {
		exponent := flow.NewPiece([]*ring.Gen{flow.Exponent}, []ring.Poly{rate.Mul(flow.Duration.Poly())})
		s.run([]flow.Piece{exponent}, "z", func(*ring.Gen) store { return s.newScalar("sigma") })
		var variances []flow.Piece
		for i, mass := range s.bath.Masses {
			variances = append(variances, flow.NewPiece(s.model.Positions[i:i+1], []ring.Poly{mass.Mul(temperature)}))
		}
		s.zeros("variance", dim)
		s.run(variances, "z", s.into("variance", assigning))

		s.usesMath = true
		call := func(function, argument string) string {
			return s.pick(function, "math."+capitalised(function), "math."+function) + "(" + argument + ")"
		}
		s.constant("decay", call("exp", "-sigma"))
		s.constant("share", "-"+call("expm1", "-2.0 * sigma"))
		s.repeat(strconv.Itoa(dim), func() {
			noise := call("sqrt", "variance[k] * share") + " * " + s.draw()
			s.statement(fmt.Sprintf("z[k + %d] = decay * z[k + %[1]d] + %s", dim, noise))
		})
		s.statement(fmt.Sprintf("z[%d] *= decay", s.slots[contact.S]))
	})
}
