package stability

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// OfScheme linearises a splitting.
func OfScheme(system *bracket.System, s scheme.Scheme, opts Options) (_ *Linear, err error) {
	defer ring.Begin().End(&err)
	if positions, _ := splitting.StructureOf(system).State(); len(positions) == 0 && system.Space().Dim == 0 {
		system = fault.Must(system.With(bracket.Dim(1)))
	}
	sp := splitting.Bind(system, s)
	if sp.Enter != nil { // a change of coordinates keeps the eigenvalues
		s = fault.Must(scheme.Processed(s.String(), sp.Kernel, nil))
		sp = splitting.Bind(system, s)
	}
	l, all := &Linear{names: sp.Spelling, isExact: true}, sp.Structure.Coordinates()
	positions, momenta := sp.Structure.State()
	moving := slices.Concat(positions, momenta)
	checkSize(moving)
	rest := l.restAt(opts, all)
	fieldOf := func(term ring.Poly, coordinates []*ring.Gen) []ring.Poly {
		return list.Map(coordinates, sp.Structure.Velocity(term))
	}
	var fields []ring.Poly
	for _, term := range sp.Terms {
		fields = append(fields, fieldOf(term, all)...)
	}
	eulerStep := func(concrete substitution) matrix.Matrix {
		slopes := matrix.Jacobian(fieldOf(concrete(ring.Sum(sp.Terms...)), moving), moving)
		return matrix.Identity(len(moving)).Add(slopes.Map(func(slope ring.Poly) ring.Poly {
			return concrete(slope.Substitute(rest).Mul(contact.Step.Poly()))
		}))
	}
	l.temperature = bridge.Poly(opts.Temperature)
	weights := list.Map(sp.Stages, func(stage scheme.Stage) ring.Poly { return bridge.Poly(stage.Weight) })
	concrete := l.standIn(opts, opaque{polys: slices.Concat(fields, weights), variables: all, step: eulerStep})
	velocities := make([][]ring.Poly, len(sp.Terms))
	for i, term := range sp.Terms {
		if limit := contact.AtZeroStep(term); limit.DependsOn(contact.S) && !concrete(limit).Equal(limit) {
			fault.Raisef("the opaque function of %s is no potential; give it a formula", sp.Names[i])
		}
		velocities[i] = fieldOf(concrete(term), all)
		if slices.ContainsFunc(velocities[i][:len(moving)], func(v ring.Poly) bool { return v.DependsOn(contact.S) }) {
			moving = all // the action feeds back
		}
	}
	l.coordinates, l.isCanonical = l.outer(moving), len(moving) == 2 && len(momenta) == 1
	generators := l.generators(sp.Names, velocities, moving, rest)
	for _, stage := range sp.Stages {
		closed := generators[sp.Index(stage)].Exponential(bridge.Poly(stage.Weight).Mul(contact.Step.Poly()), nil)
		if closed.Form == matrix.Unknown {
			fault.Raisef("%s: no closed form is known for the linearised flow of this term; split it further",
				stage.Term)
		}
		l.factors = append(l.factors, factor{matrix: closed.Matrix})
		l.uncertainty += fineRounding(stage.Uncertainty)
	}
	if !l.temperature.IsZero() {
		l.heat(sp, l.temperature, len(positions))
	}
	l.stepper = func(how run) func([]float64) error {
		integrator := fault.Must(numeric.New(fault.Must(system.With(bracket.Set(how.settings...))), s, how.step))
		if how.temperature != 0 {
			fault.Check(integrator.Heat(how.temperature, how.seed))
		}
		n, m := len(positions), len(momenta)
		return func(z []float64) error {
			state := numeric.State{X: z[:n], P: z[n : n+m], S: z[len(z)-1]}
			_, err := integrator.Step(&state)
			if len(z) > n+m {
				z[n+m] = state.S
			}
			return err
		}
	}
	return l.sealed(), nil
}

// generators returns the Jacobian of each term at rest. Only a term that is linear may be pulled by the others.
func (l *Linear) generators(
	terms []string, velocities [][]ring.Poly, moving []*ring.Gen, rest map[*ring.Gen]ring.Poly,
) (generators []matrix.Matrix) {
	at := func(p ring.Poly) (value ring.Poly) {
		reader.Labelled("at the state of rest", func() { value = p.Substitute(rest) })
		return value
	}
	total, restless := make(ring.Vector, len(moving)), ""
	for i, field := range velocities {
		jacobian := matrix.Jacobian(field[:len(moving)], moving)
		generators = append(generators, jacobian.Map(at))
		total = total.Add(ring.Vector(field[:len(moving)]).Map(contact.AtZeroStep))
		l.isExact = l.isExact && jacobian.Sub(generators[i]).IsZero()
		for k := range moving {
			if !l.isAtRest(at(field[k]), generators[i][k]) {
				restless = terms[i]
			}
		}
	}
	for k, slopes := range matrix.Jacobian(total, moving).Map(at) {
		if !l.isAtRest(at(total[k]), slopes) {
			fault.Raise(fmt.Errorf("the system is %w: %s' = %v",
				ErrNotAtRest, l.coordinates[k], l.publish(at(total[k]))))
		}
	}
	if restless != "" && !l.isExact {
		fault.Raisef("the system is at rest at this state, but its term %s alone is not, so the steps leave it",
			restless)
	}
	return generators
}

// heat gives each stage of friction the noise that keeps the momenta at a temperature.
func (l *Linear) heat(sp *splitting.Splitting, temperature ring.Poly, firstMomentum int) {
	if degrees, _ := rounding.Value(temperature); degrees < 0 {
		fault.Raisef("the temperature cannot be negative")
	}
	bath := flow.BathOf(sp)
	l.warnings = bath.Warnings
	for n, stage := range sp.Stages {
		if f := &l.factors[n]; slices.Contains(bath.Frictions, stage.Term) {
			f.noise = matrix.New(len(f.matrix), len(f.matrix), func(i, j int) ring.Poly {
				if i != j || i < firstMomentum || i >= firstMomentum+len(bath.Masses) {
					return ring.Poly{}
				}
				return ring.Int(1).Sub(f.matrix[i][i].Pow(2)).Mul(temperature).Mul(bath.Masses[i-firstMomentum])
			})
		}
	}
}
