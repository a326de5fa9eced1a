package stability

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule"
)

// OfRule linearises an update rule. Its noise is that of its own options.
func OfRule(r *rule.Rule, opts Options) (_ *Linear, err error) {
	defer ring.Begin().End(&err)
	if !bridge.Poly(opts.Temperature).IsZero() {
		fault.Raisef("a rule has no stage of friction for a temperature; name its random numbers as its noise")
	}
	dim := max(1, r.Dim())
	r = fault.Must(r.With(dim))
	typed := update.Open(r).Exact
	checkSize(typed.State)
	if slices.Contains(typed.State, contact.T) {
		fault.Raisef("the rule holds the time t, so it has no state of rest; leave out what drives it")
	}
	l := &Linear{names: typed.Names, coordinates: r.State(), roundingOfRule: fineRounding(update.Open(r).Slack...)}
	n, rest := len(typed.State), l.restAt(opts, typed.State)
	p := typed.Map(l.standIn(opts, opaque{
		polys: typed.Polys(), variables: typed.Inputs(), gradients: typed.Gradients,
		step: func(concrete substitution) matrix.Matrix {
			slopes := stepFrom(typed.Map(concrete), rest, nil).slopes
			return slopes.Map(concrete)
		},
	}))
	quiet := stepFrom(p, rest, nil)
	l.factors, l.isExact = []factor{{matrix: quiet.slopes}}, isAffine(p)
	end := quiet.end
	if p.Noise != nil {
		l.factors[0], end = l.underNoise(p, rest, quiet)
	}
	for i, slopes := range l.factors[0].matrix.Sub(matrix.Identity(n)) {
		if change := end[i].Sub(rest[p.State[i]]); !l.isAtRest(change, slopes) {
			fault.Raise(fmt.Errorf("the rule is %w: a step changes %s by %v",
				ErrNotAtRest, l.coordinates[i], l.publish(change)))
		}
	}
	l.stepper = func(how run) func([]float64) error {
		set := fault.Must(r.With(dim, how.settings...))
		stepper := update.NewStepper(update.Open(set).Typed, program.Float64{}, how.step)
		stepper.Draw = func() float64 { return 0 }
		if how.isNoisy {
			stepper.Draw = flow.Normal(how.seed)
		}
		return stepper.Step
	}
	return l.sealed(), nil
}

// tangent is one step from the state of rest: where it ends, and the derivatives of that by the state and the noise.
type tangent struct {
	end           []ring.Poly
	slopes, gains matrix.Matrix
}

// stepFrom keeps some of the noise as symbols, and takes the rest for 0.
func stepFrom(p *update.Program, rest map[*ring.Gen]ring.Poly, kept []*ring.Gen) tangent {
	values, met := maps.Clone(rest), make([]map[*ring.Gen]ring.Poly, len(p.Statements))
	for _, g := range p.Noise {
		if !slices.Contains(kept, g) {
			values[g] = ring.Poly{}
		}
	}
	at := func(n int, formula ring.Poly) (value ring.Poly) {
		reader.Labelled(p.Statements[n].Text+", at the state of rest", func() { value = formula.Substitute(met[n]) })
		return value
	}
	for n, s := range p.Statements {
		if s.IsImplicit {
			solve(s, values, kept != nil)
		}
		met[n] = s.Read(values)
		for i, target := range s.Targets {
			values[target] = at(n, s.Values[i])
		}
	}
	n, all := len(p.State), p.Tangent(at, checkPowers)
	return tangent{
		end:    list.Map(p.State, func(g *ring.Gen) ring.Poly { return values[g] }),
		slopes: matrix.New(n, n, func(i, j int) ring.Poly { return all[i][j] }),
		gains:  matrix.New(n, len(p.Noise), func(i, j int) ring.Poly { return all[i][n+j] }),
	}
}

// checkPowers refuses a rule of many stages early. Each adds a power of h, and the digits grow with them.
// A high degree alone costs little.
func checkPowers(entry ring.Poly) {
	powers, degree := map[int]bool{}, 0
	for _, t := range entry.Terms() {
		power := t.Mono.Exponent(contact.Step)
		powers[power], degree = true, max(degree, power)
	}
	if len(powers) > limit.StabilityPowers && degree > limit.StabilityDegree {
		fault.Raisef("the step's matrix exceeds the limit of degree %d in h; "+
			"if the rule repeats a shorter one, give that", limit.StabilityDegree)
	}
}

// solve gives the targets of an implicit statement their values. At rest those are the ones of h = 0.
// Under noise one step of Newton's method follows, which is exact in a linear rule.
func solve(s update.Statement, values map[*ring.Gen]ring.Poly, isNoisy bool) {
	guesses := map[*ring.Gen]ring.Poly{}
	for _, target := range s.Targets {
		guesses[target] = ring.Poly{} // a trial has a number for h, so the target may still stand on the right
	}
	for i, target := range s.Targets {
		values[target] = contact.AtZeroStep(s.Values[i]).Substitute(values).Substitute(guesses)
	}
	if !isNoisy {
		return
	}
	at := func(p ring.Poly) ring.Poly { return p.Substitute(values) }
	residuals := make([]ring.Poly, len(s.Targets))
	for i, target := range s.Targets {
		residuals[i] = at(s.Values[i]).Sub(values[target])
	}
	inverse := matrix.Identity(len(s.Targets)).Sub(matrix.Jacobian(s.Values, s.Targets).Map(at)).Inverse()
	for i, change := range inverse.Apply(residuals) {
		values[s.Targets[i]] = values[s.Targets[i]].Add(change)
	}
}

// isAffine reports whether a step is linear in the state, up to a constant, whatever the noise is.
func isAffine(p *update.Program) bool {
	holdsState := list.Set(p.State)
	varies := func(v ring.Poly) bool {
		return slices.ContainsFunc(v.Symbols(), func(g *ring.Gen) bool { return holdsState[g] })
	}
	for _, s := range p.Statements {
		for _, target := range s.Targets {
			holdsState[target] = holdsState[target] || s.IsImplicit
		}
		for _, v := range s.Values {
			isCurvedIn := func(g *ring.Gen) bool { return holdsState[g] && varies(v.Diff(g)) }
			hasKink := func(g *ring.Gen) bool { return g.Kind != ring.KindSymbol && varies(g.Poly()) }
			if slices.ContainsFunc(v.Symbols(), isCurvedIn) || slices.ContainsFunc(v.Gens(), hasKink) {
				return false
			}
		}
		for i, isVarying := range list.Map(s.Values, varies) {
			holdsState[s.Targets[i]] = isVarying
		}
	}
	return true
}
