package stability

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/rule"
)

// Options says where a method is linearised. The zero value has the curvature 1, the origin and no noise.
type Options struct {
	// Curvature holds c, or its lowest and its highest value. An opaque potential stands for c·x²/2,
	// and an opaque force for ±c·x, with the sign that restores.
	Curvature []algebra.Expr
	// Rest is the state of rest, in the order of the coordinates. What it leaves out is 0.
	Rest []algebra.Expr
	// Temperature, unless it is 0, makes each stage of a friction γs the exact Ornstein–Uhlenbeck step.
	Temperature algebra.Expr
}

// Linear is one step of a method near a state of rest. It is immutable.
type Linear struct {
	coordinates []string
	factors     []factor
	names       *value.Names
	pin         *ring.Pin
	// low and high bound the curvature. If they differ, the factors hold its symbol.
	curvature *ring.Gen
	low, high float64
	given     ring.Poly // the one curvature, which may be a formula
	standIns  []standIn
	// parameters are those of the method that have no value, and values those that With gave.
	parameters []*ring.Gen
	values     map[*ring.Gen]ring.Poly
	settings   []string
	tableau    *rule.Tableau // if it stands alone
	rest       []float64
	// isExact says that the method is linear itself, and isCanonical that the state is a position and its momentum.
	isExact, isCanonical bool
	uncertainty          float64 // the sum of those of the weights
	roundingOfRule       float64 // the same for the decimals of a rule, which can also change the size of an eigenvalue
	temperature          ring.Poly
	warnings             []string
	// stepper builds the method itself.
	stepper func(run) func(z []float64) error
}

// run says how the method itself is executed.
type run struct {
	settings          []string
	step, temperature float64
	seed              uint64
	isNoisy           bool
}

// factor is one stage: z ← matrix·z plus, unless that is nil, a random vector with the covariance noise.
// If noise multiplies the state, matrix is the mean, and square maps the second moments in the order of pairsOf.
type factor struct{ matrix, noise, square matrix.Matrix }

func (f factor) mapped(at func(ring.Poly) ring.Poly) factor {
	for _, m := range []*matrix.Matrix{&f.matrix, &f.noise, &f.square} {
		if *m != nil {
			*m = m.Map(at)
		}
	}
	return f
}

// byCurvatures is the way round each limit on the size.
const byCurvatures = "leave f opaque and give the range of its Hessian's eigenvalues as the curvature"

func checkSize(coordinates []*ring.Gen) {
	if n := len(coordinates); n == 0 || n > limit.Coordinates {
		fault.Raisef("stability takes 1 to %d coordinates, not %d; for many, %s", limit.Coordinates, n, byCurvatures)
	}
}

// Errors that a caller can mend by an option.
var (
	ErrNotAtRest = errors.New("not at rest at this state")
	ErrNoValue   = errors.New("needs a value")
)

func numberOf(what string, p ring.Poly) float64 {
	number, ok := rounding.Value(p)
	if !ok || !program.IsFinite(number) {
		fault.Raisef("%s needs real numbers, and %v is none", what, bridge.Expr(p))
	}
	return number
}

// restAt gives each coordinate its value.
func (l *Linear) restAt(opts Options, coordinates []*ring.Gen) map[*ring.Gen]ring.Poly {
	if len(opts.Rest) > len(coordinates) {
		fault.Raisef("the state of rest has %d numbers, and there are %d coordinates", len(opts.Rest), len(coordinates))
	}
	values := map[*ring.Gen]ring.Poly{}
	for i, g := range coordinates {
		values[g] = ring.Poly{}
		if i < len(opts.Rest) {
			values[g] = bridge.Poly(opts.Rest[i])
		}
		number, _ := rounding.Value(values[g])
		l.rest = append(l.rest, number)
	}
	return values
}

// isAtRest allows a velocity that comes of rounding the state to six digits, if the slopes are its derivatives.
func (l *Linear) isAtRest(velocity ring.Poly, slopes []ring.Poly) bool {
	allowed := 0.0
	for i, slope := range slopes {
		allowed += 1e-5 * zero.Size(slope) * math.Abs(l.rest[i])
	}
	return zero.Proved(velocity) || zero.Size(velocity) < allowed
}

func (l *Linear) polys() (polys []ring.Poly) {
	for _, f := range l.factors {
		polys = append(polys, slices.Concat(slices.Concat(f.matrix, f.noise, f.square)...)...)
	}
	return polys
}

func (l *Linear) sealed() *Linear {
	if slices.ContainsFunc(l.polys(), ring.Poly.IsComplex) {
		fault.Raisef("stability is for real weights and terms")
	}
	kept := append(l.polys(), l.curvature.Poly(), l.given, l.temperature)
	for _, g := range slices.AppendSeq(slices.Clone(l.parameters), maps.Keys(l.values)) {
		kept = append(kept, g.Poly())
	}
	l.pin = ring.NewPin(kept...)
	return l
}

// free returns the parameters of some polynomials that have no value.
func (l *Linear) free(polys []ring.Poly) []*ring.Gen {
	gens := slices.DeleteFunc(ring.AllGens(polys...), func(g *ring.Gen) bool {
		return g.Kind != ring.KindSymbol || g == contact.Step || g == l.curvature && l.low < l.high
	})
	slices.SortFunc(gens, ring.CompareGens)
	return gens
}

// deciding returns the factors whose eigenvalues say whether a step is stable.
func (l *Linear) deciding() []factor {
	if l.IsMeanSquare() {
		return []factor{{matrix: l.factors[0].square}}
	}
	return l.factors
}

// deciders are their entries.
func (l *Linear) deciders() []ring.Poly { return entriesOf(l.deciding()) }

func entriesOf(factors []factor) (polys []ring.Poly) {
	for _, f := range factors {
		polys = append(polys, slices.Concat(f.matrix...)...)
	}
	return polys
}

func (l *Linear) outer(gens []*ring.Gen) (names []string) {
	for _, g := range gens {
		names = append(names, l.names.Outer(g.Name))
	}
	return names
}

func (l *Linear) needNumbers(what string, polys []ring.Poly) {
	if free := l.outer(l.free(polys)); free != nil {
		fault.Raise(fmt.Errorf("%s %w for %s", what, ErrNoValue, strings.Join(free, ", ")))
	}
}

// Coordinates names the rows and the columns of the matrix.
func (l *Linear) Coordinates() []string { return slices.Clone(l.coordinates) }

// Curvatures returns the lowest and the highest one. Without an opaque function, ok is false.
func (l *Linear) Curvatures() (low, high float64, ok bool) { return l.low, l.high, l.standIns != nil }

// Parameters returns those of the matrix that have no value.
func (l *Linear) Parameters() []string {
	defer ring.Begin().End(nil)
	l.pin.Hold()
	return l.outer(l.free(l.deciders()))
}

// HasNoise reports whether a step draws random numbers.
func (l *Linear) HasNoise() bool {
	return slices.ContainsFunc(l.factors, func(f factor) bool { return f.noise != nil })
}

// IsMeanSquare reports whether noise multiplies the state. The matrix is then the mean step, while the limit
// and the radius are those of the root of the mean square.
func (l *Linear) IsMeanSquare() bool { return l.factors[0].square != nil }

// Warnings returns what is probably not meant.
func (l *Linear) Warnings() []string { return slices.Clone(l.warnings) }

// With returns the same step with values for some parameters, such as those of Tune.
func (l *Linear) With(values map[string]float64) (_ *Linear, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	set, names := *l, l.outer(l.parameters)
	set.values, set.settings = map[*ring.Gen]ring.Poly{}, slices.Clone(l.settings)
	maps.Copy(set.values, l.values)
	for _, name := range slices.Sorted(maps.Keys(values)) {
		at := slices.Index(names, name)
		if at < 0 {
			fault.Raisef("%s is no free parameter of this method%s", name, fault.Suggestion(name, names))
		} else if !program.IsFinite(values[name]) {
			fault.Raisef("%s needs a finite value, not %v", name, values[name])
		}
		text := strconv.FormatFloat(values[name], 'g', -1, 64)
		set.values[l.parameters[at]] = bridge.Poly(fault.Must(algebra.Parse(text)))
		set.settings = append(set.settings, name+"="+text)
	}
	set.parameters = slices.DeleteFunc(slices.Clone(l.parameters), func(g *ring.Gen) bool {
		_, isSet := set.values[g]
		return isSet
	})
	set.factors, set.temperature = substituted(l.factors, set.values), l.temperature.Substitute(set.values)
	if l.low == l.high {
		set.setCurvature(l.given.Substitute(set.values))
	}
	return set.sealed(), nil
}

func substituted(factors []factor, values map[*ring.Gen]ring.Poly) []factor {
	at := func(p ring.Poly) ring.Poly { return p.Substitute(values) }
	return list.Map(factors, func(f factor) factor { return f.mapped(at) })
}

// Stepper runs the method itself, not its matrix, on the distance from the state of rest.
// The seed fixes the noise. The function is for one goroutine.
func (l *Linear) Stepper(step, curvature float64, seed uint64) (func(z []float64) error, error) {
	return l.stepperFor(run{step: step, seed: seed, isNoisy: true}, curvature)
}

// QuietStepper is Stepper with 0 for every random number.
func (l *Linear) QuietStepper(step, curvature float64) (func(z []float64) error, error) {
	return l.stepperFor(run{step: step}, curvature)
}

func (l *Linear) stepperFor(how run, curvature float64) (_ func(z []float64) error, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	how.settings = slices.Clone(l.settings)
	for _, s := range l.standIns {
		how.settings = append(how.settings, s.formula(fmt.Sprintf("(%v)", curvature)))
	}
	if how.isNoisy {
		how.temperature = numberOf("a run with a temperature", l.temperature)
	}
	advance, state := l.stepper(how), slices.Clone(l.rest)
	return func(z []float64) error {
		if len(z) != len(l.coordinates) {
			names := strings.Join(l.coordinates, ", ")
			return fmt.Errorf("the state has %d numbers, and the method has the coordinates %s", len(z), names)
		}
		copy(state, l.rest)
		floats.Add(state[:len(z)], z)
		err := advance(state)
		floats.SubTo(z, state[:len(z)], l.rest[:len(z)])
		return err
	}, nil
}

// IsExact reports whether the method is linear itself, so that the results hold at any distance from rest.
func (l *Linear) IsExact() bool { return l.isExact }
