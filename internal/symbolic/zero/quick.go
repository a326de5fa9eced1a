package zero

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/number/interval"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// plainlyNotZero evaluates p at one generic point in interval arithmetic. That settles nearly every
// long expression at once, where clearing its denominators could take more memory than there is.
// For 1/(x1−x2) + 1/(x2−x3), any point will do at which the enclosure of the sum leaves out 0.
func plainlyNotZero(p ring.Poly) bool {
	for trial := range uint64(2) {
		at := roughPoint{trial, map[*ring.Gen]interval.Interval{}}
		var value interval.Interval
		if fault.Try(func() { value = at.evaluate(p) }) == nil && (value.Low > 0 || value.High < 0) {
			return true
		}
	}
	return false
}

type roughPoint struct {
	trial uint64
	known map[*ring.Gen]interval.Interval
}

func (at roughPoint) evaluate(p ring.Poly) (sum interval.Interval) {
	for _, t := range p.Terms() {
		var term interval.Interval
		if num, den, small := t.Coef.Small(); small && max(num, -num, den) < 1<<53 {
			term = interval.Point(float64(num)).Div(interval.Point(float64(den)))
		} else {
			term = interval.Of(t.Coef.Big())
		}
		for g, exp := range t.Mono.All() {
			term = term.Mul(power(at.of(g), exp))
		}
		sum = sum.Add(term)
	}
	return sum
}

func power(base interval.Interval, exp int) interval.Interval {
	switch {
	case exp < 0:
		return interval.Point(1).Div(power(base, -exp))
	case exp == 1:
		return base
	case exp%2 == 1:
		return power(base, exp-1).Mul(base)
	}
	return power(base, exp/2).Square()
}

func (at roughPoint) of(g *ring.Gen) interval.Interval {
	value, ok := at.known[g]
	if !ok {
		value = at.compute(g)
		at.known[g] = value
	}
	return value
}

func (at roughPoint) compute(g *ring.Gen) interval.Interval {
	switch {
	case g.Kind == ring.KindRoot && g.Index == 1 || g.IsGroup():
		return at.evaluate(g.Args[0])
	case g.Kind == ring.KindRoot:
		return at.positive(g.Args[0]).Root(g.Index)
	case g.Kind == ring.KindFunction && g.Args == nil:
		return interval.Interval{Low: math.Pi, High: math.Nextafter(math.Pi, 4)}
	case g.Kind == ring.KindFunction && g.Name == "log":
		return at.positive(g.Args[0]).Log()
	case g.Kind == ring.KindFunction && g.Function().IsGenerator():
		return g.Function().Interval(at.evaluate(g.Args[0]))
	case g.Kind == ring.KindFunction || g.Kind == ring.KindJet && slices.ContainsFunc(ring.AllGens(g.Args...), hasRelations):
		fault.Raise(ball.ErrUnusable) // it might equal another generator
	}
	// The second point ascends, so that a root of the gap between neighbours in a chain is real.
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(g.Key()))
	value := 0.25 + rand.New(rand.NewPCG(hash.Sum64(), at.trial)).Float64()/2
	if index, err := strconv.Atoi(strings.TrimPrefix(g.Name, "x")); err == nil && at.trial == 1 {
		value += float64(index)
	}
	return interval.Point(value)
}

func (at roughPoint) positive(p ring.Poly) interval.Interval {
	value := at.evaluate(p)
	if !(value.Low > 0) {
		fault.Raise(ball.ErrUnusable)
	}
	return value
}
