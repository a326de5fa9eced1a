package stability

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Options says where a method is linearised. The zero value has the curvature 1, the origin and no noise.
type Options struct {
	// Curvature holds c, or its lowest and its highest value. An opaque function stands for c·x²/2.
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
	function  string // the opaque one, if there is any
	rest      []float64
	// isExact says that the method is linear itself, and isCanonical that the coordinates are a position and its momentum.
	isExact, isCanonical bool
	uncertainty          float64 // the sum of those of the weights
	warnings             []string
	// stepper builds the method itself, with these settings.
	stepper func(settings []string, step float64, seed uint64, isNoisy bool) func(z []float64) error
}

// factor is one stage: z ← matrix·z plus, unless that is nil, a normal vector with the covariance noise.
type factor struct{ matrix, noise matrix.Matrix }

// quadratic returns the map that puts c·|x|²/2 for the opaque function of some polynomials.
func (l *Linear) quadratic(opts Options, polys []ring.Poly) func(ring.Poly) ring.Poly {
	var jet *ring.Gen
	l.curvature, l.low, l.high = ring.Symbol("c"), 1, 1
	for _, g := range ring.AllGens(polys...) {
		if g.Kind == ring.KindJet && jet != nil && g.Name != jet.Name {
			fault.Raisef("only one opaque function can stand for the quadratic; give %s or %s a formula with --set", min(g.Name, jet.Name), max(g.Name, jet.Name))
		} else if g.Kind == ring.KindJet {
			jet = g
		} else if g == l.curvature {
			l.curvature = ring.Symbol("curvature")
		}
	}
	if jet == nil && opts.Curvature != nil {
		fault.Raisef("the curvature is that of an opaque function such as f, and there is none; this system is linearised at its state of rest")
	} else if jet == nil {
		return func(p ring.Poly) ring.Poly { return p }
	}
	c := ring.Int(1)
	switch len(opts.Curvature) {
	case 0:
	case 1:
		c = bridge.Poly(opts.Curvature[0])
		l.low, _ = rounding.Value(c)
		l.high = l.low
	default:
		l.low, l.high = numberOf("a range of curvatures", bridge.Poly(opts.Curvature[0])), numberOf("a range of curvatures", bridge.Poly(opts.Curvature[1]))
		if len(opts.Curvature) > 2 || !(0 <= l.low && l.low <= l.high) {
			fault.Raisef("a range of curvatures is LOW:HIGH with 0 ≤ LOW ≤ HIGH")
		}
		if c = bridge.Poly(opts.Curvature[0]); l.low < l.high {
			c = l.curvature.Poly()
		}
	}
	formals, body := make([]*ring.Gen, len(jet.Args)), ring.Poly{}
	for i := range formals {
		formals[i] = ring.Symbol(fmt.Sprint("#u", i))
		body = body.Add(formals[i].Poly().Pow(2).Mul(c).Over(2))
	}
	l.function = fmt.Sprintf("%s(%s)", l.names.Outer(jet.Name), strings.Join(ring.Dim(len(formals)).Names("x"), ","))
	return func(p ring.Poly) ring.Poly { return p.Define(jet.Name, formals, body) }
}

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
		polys = append(polys, slices.Concat(slices.Concat(f.matrix, f.noise)...)...)
	}
	return polys
}

func (l *Linear) sealed() *Linear {
	if slices.ContainsFunc(l.polys(), ring.Poly.IsComplex) {
		fault.Raisef("stability is for real weights and terms")
	}
	l.pin = ring.NewPin(append(l.polys(), l.curvature.Poly())...)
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

func (l *Linear) entries() (polys []ring.Poly) {
	for _, f := range l.factors {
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
		fault.Raisef("%s needs a value for %s, as in --set %s=0.5", what, strings.Join(free, ", "), free[0])
	}
}

// Coordinates names the rows and the columns of the matrix.
func (l *Linear) Coordinates() []string { return slices.Clone(l.coordinates) }

// Curvatures returns the lowest and the highest one. Without an opaque function, ok is false.
func (l *Linear) Curvatures() (low, high float64, ok bool) { return l.low, l.high, l.function != "" }

// Parameters returns those of the matrix that have no value.
func (l *Linear) Parameters() []string {
	defer ring.Begin().End(nil)
	l.pin.Hold()
	return l.outer(l.free(l.entries()))
}

// HasNoise reports whether a step draws random numbers.
func (l *Linear) HasNoise() bool {
	return slices.ContainsFunc(l.factors, func(f factor) bool { return f.noise != nil })
}

// Warnings returns what is probably not meant.
func (l *Linear) Warnings() []string { return slices.Clone(l.warnings) }

// With returns the same step with values for some parameters, such as those of Tune.
func (l *Linear) With(values map[string]float64) (_ *Linear, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	exact, settings := map[*ring.Gen]ring.Poly{}, []string{}
	for name, number := range values {
		text := strconv.FormatFloat(number, 'g', -1, 64)
		exact[ring.Symbol(l.names.Inner(name))], settings = bridge.Poly(fault.Must(algebra.Parse(text))), append(settings, name+"="+text)
	}
	set := *l
	set.factors = substituted(l.factors, exact)
	set.stepper = func(more []string, step float64, seed uint64, isNoisy bool) func([]float64) error {
		return l.stepper(slices.Concat(settings, more), step, seed, isNoisy)
	}
	return set.sealed(), nil
}

func substituted(factors []factor, values map[*ring.Gen]ring.Poly) []factor {
	at, images := func(p ring.Poly) ring.Poly { return p.Substitute(values) }, slices.Clone(factors)
	for i, f := range factors {
		images[i].matrix = f.matrix.Map(at)
		if f.noise != nil {
			images[i].noise = f.noise.Map(at)
		}
	}
	return images
}

// Stepper runs the method itself, not its matrix, on the distance from the state of rest. With the seed 0 it has no noise.
func (l *Linear) Stepper(step, curvature float64, seed uint64) (_ func(z []float64) error, err error) {
	defer ring.Begin().End(&err)
	var settings []string
	if _, arguments, found := strings.Cut(strings.TrimSuffix(l.function, ")"), "("); found {
		settings = []string{fmt.Sprintf("%s=%v*(%s^2)/2", l.function, curvature, strings.ReplaceAll(arguments, ",", "^2+"))}
	}
	advance, state := l.stepper(settings, step, seed, seed != 0), slices.Clone(l.rest)
	return func(z []float64) error {
		copy(state, l.rest)
		floats.Add(state[:len(z)], z)
		err := advance(state)
		floats.SubTo(z, state[:len(z)], l.rest[:len(z)])
		return err
	}, nil
}

// IsExact reports whether the method is linear itself, so that the results hold at any distance from rest.
func (l *Linear) IsExact() bool { return l.isExact }
