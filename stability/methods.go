package stability

import (
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/rule"
)

// mostCoordinates keeps the exact matrices small.
const mostCoordinates = 24

func checkSize(coordinates []*ring.Gen) {
	if len(coordinates) == 0 || len(coordinates) > mostCoordinates {
		fault.Raisef("stability takes 1 to %d coordinates, not %d; for many, leave f opaque and give the range of its Hessian's eigenvalues as the curvature", mostCoordinates, len(coordinates))
	}
}

// OfScheme linearises a splitting.
func OfScheme(system *bracket.System, s scheme.Scheme, opts Options) (_ *Linear, err error) {
	defer ring.Begin().End(&err)
	if positions, _ := splitting.StructureOf(system).State(); len(positions) == 0 && system.Space().Dim == 0 {
		system = fault.Must(system.With(bracket.Dim(1)))
	}
	sp := splitting.Bind(system, s)
	l, all := &Linear{names: sp.Spelling, isExact: true}, sp.Structure.Coordinates()
	positions, momenta := sp.Structure.State()
	moving := slices.Concat(positions, momenta)
	checkSize(moving)
	concrete, rest := l.quadratic(opts, sp.Terms), l.restAt(opts, all)
	velocities := make([][]ring.Poly, len(sp.Terms))
	for i, term := range sp.Terms {
		if term.DependsOn(contact.S) && !concrete(term).Equal(term) {
			fault.Raisef("the opaque function of %s is no potential; give it a formula with --set", sp.Names[i])
		}
		for _, g := range all {
			velocities[i] = append(velocities[i], sp.Structure.Velocity(concrete(term))(g))
		}
		if slices.ContainsFunc(velocities[i][:len(moving)], func(v ring.Poly) bool { return v.DependsOn(contact.S) }) {
			moving = all // the action feeds back
		}
	}
	l.coordinates, l.isCanonical = l.outer(moving), len(moving) == 2 && len(momenta) == 1
	generators := l.generators(sp.Names, velocities, moving, rest)
	for _, stage := range sp.Stages {
		closed := generators[sp.Index(stage)].Exponential(bridge.Poly(stage.Weight).Mul(contact.Step.Poly()), nil)
		if closed.Form == matrix.Unknown {
			fault.Raisef("%s: no closed form is known for the linearised flow of this term; split it further", stage.Term)
		}
		l.factors, l.uncertainty = append(l.factors, factor{matrix: closed.Matrix}), l.uncertainty+stage.Uncertainty
	}
	temperature := bridge.Poly(opts.Temperature)
	if !temperature.IsZero() {
		l.heat(sp, temperature, len(positions))
	}
	degrees, _ := rounding.Value(temperature)
	l.stepper = func(settings []string, step float64, seed uint64, isNoisy bool) func([]float64) error {
		integrator := fault.Must(numeric.New(fault.Must(system.With(bracket.Set(settings...))), s, step))
		if isNoisy {
			fault.Check(integrator.Heat(degrees, seed))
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
func (l *Linear) generators(terms []string, velocities [][]ring.Poly, moving []*ring.Gen, rest map[*ring.Gen]ring.Poly) (generators []matrix.Matrix) {
	at := func(p ring.Poly) (value ring.Poly) {
		reader.Labelled("at the state of rest, which --x0 gives", func() { value = p.Substitute(rest) })
		return value
	}
	total, restless := make(ring.Vector, len(moving)), ""
	for i, field := range velocities {
		jacobian := matrix.Jacobian(field[:len(moving)], moving)
		generators, total = append(generators, jacobian.Map(at)), total.Add(ring.Vector(field[:len(moving)]).Map(contact.AtZeroStep))
		l.isExact = l.isExact && jacobian.Sub(generators[i]).IsZero()
		for k := range moving {
			if !l.isAtRest(at(field[k]), generators[i][k]) {
				restless = terms[i]
			}
		}
	}
	for k, slopes := range matrix.Jacobian(total, moving).Map(at) {
		if !l.isAtRest(at(total[k]), slopes) {
			fault.Raisef("the system is not at rest at this state: %s' = %v; --x0 gives the state of rest", l.coordinates[k], bridge.Named(l.names, at(total[k])))
		}
	}
	if restless != "" && !l.isExact {
		fault.Raisef("the system is at rest at this state, but its term %s alone is not, so the steps leave it", restless)
	}
	return generators
}

// heat gives each stage of friction the noise that keeps the momenta at a temperature.
func (l *Linear) heat(sp *splitting.Splitting, temperature ring.Poly, firstMomentum int) {
	if degrees, _ := rounding.Value(temperature); degrees < 0 {
		fault.Raisef("the temperature cannot be negative")
	}
	frictions, warnings := flow.Frictions(sp)
	l.warnings = warnings
	for n, stage := range sp.Stages {
		if f := &l.factors[n]; slices.Contains(frictions, stage.Term) {
			f.noise = matrix.New(len(f.matrix), len(f.matrix), func(i, j int) ring.Poly {
				if i != j || i < firstMomentum || i >= 2*firstMomentum {
					return ring.Poly{}
				}
				return ring.Int(1).Sub(f.matrix[i][i].Pow(2)).Mul(temperature)
			})
		}
	}
}

// OfRule linearises an update rule. Its noise is that of its own options.
func OfRule(r *rule.Rule, opts Options) (_ *Linear, err error) {
	defer ring.Begin().End(&err)
	if !bridge.Poly(opts.Temperature).IsZero() {
		fault.Raisef("a rule has no stage of friction; name its random numbers with --noise")
	}
	r = fault.Must(r.With(1))
	p := update.Open(r).Exact
	checkSize(p.State)
	l := &Linear{names: p.Names, coordinates: r.State(), isExact: true}
	p = p.Map(l.quadratic(opts, p.Polys()))
	rest := l.restAt(opts, p.State)
	values, met := maps.Clone(rest), make([]map[*ring.Gen]ring.Poly, len(p.Statements))
	for _, g := range p.Noise {
		values[g] = ring.Poly{}
	}
	for n, s := range p.Statements {
		for i, target := range s.Targets {
			if s.IsImplicit {
				values[target] = contact.AtZeroStep(s.Values[i]).Substitute(values)
			}
		}
		met[n] = maps.Clone(values)
		for i, target := range s.Targets {
			reader.Labelled(s.Text+", at the state of rest", func() { values[target] = s.Values[i].Substitute(met[n]) })
		}
	}
	tangent := p.Tangent(func(n int, entry ring.Poly) (atRest ring.Poly) {
		reader.Labelled(p.Statements[n].Text+", at the state of rest", func() { atRest = entry.Substitute(met[n]) })
		l.isExact = l.isExact && atRest.Equal(entry)
		return atRest
	})
	n := len(p.State)
	f := factor{matrix: tangent.Transposed()[:n].Transposed()}
	if p.Noise != nil {
		gains := tangent.Transposed()[n:]
		f.noise = gains.Transposed().Mul(gains)
	}
	for i, g := range p.State {
		if change := values[g].Sub(rest[g]); !l.isAtRest(change, f.matrix.Sub(matrix.Identity(n))[i]) {
			fault.Raisef("the rule is not at rest at this state: a step changes %s by %v; --x0 gives the state of rest", l.coordinates[i], bridge.Named(l.names, change))
		}
	}
	l.factors = []factor{f}
	l.stepper = func(settings []string, step float64, seed uint64, isNoisy bool) func([]float64) error {
		stepper := update.NewStepper(update.Open(fault.Must(r.With(1, settings...))).Typed, program.Float64{}, step)
		stepper.Draw = func() float64 { return 0 }
		if isNoisy {
			stepper.Draw = flow.Normal(seed)
		}
		return stepper.Step
	}
	return l.sealed(), nil
}
