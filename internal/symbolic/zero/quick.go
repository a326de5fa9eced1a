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
	"github.com/bchcalc/bchcalc/internal/symbolic/evaluate"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// plainlyNotZero evaluates p at one generic point in interval arithmetic. That settles nearly every
// long expression at once, where clearing its denominators could take more memory than there is.
// For 1/(x1−x2) + 1/(x2−x3), any point will do at which the enclosure of the sum leaves out 0.
//
// The balls of a point would do the same, but they take twenty to forty times as long (BenchmarkPoints).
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

// roughPoint is the arithmetic of intervals, with a value for each generator.
type roughPoint struct {
	trial uint64
	known map[*ring.Gen]interval.Interval
}

func (at roughPoint) evaluate(p ring.Poly) interval.Interval { return evaluate.In(at).Sum(p.Terms()) }

func (roughPoint) Zero() interval.Interval                      { return interval.Point(0) }
func (roughPoint) One() interval.Interval                       { return interval.Point(1) }
func (roughPoint) Add(a, b interval.Interval) interval.Interval { return a.Add(b) }

func (roughPoint) AddMultiple(sum interval.Interval, c ring.Rat, x interval.Interval) interval.Interval {
	return sum.Add(x.Mul(enclose(c)))
}

func (at roughPoint) TimesPower(x interval.Interval, g *ring.Gen, exp int) interval.Interval {
	factor := power(at.of(g), exp)
	if x == at.One() { // spares each monomial one product
		return factor
	}
	return x.Mul(factor)
}

func enclose(c ring.Rat) interval.Interval {
	const exactInFloat = 1 << 53
	num, den, isSmall := c.Small()
	if isSmall && max(num, -num, den) < exactInFloat {
		return interval.Point(float64(num)).Div(interval.Point(float64(den)))
	}
	return interval.Of(c.Big())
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
	case mayEqualAnother(g):
		fault.Raise(ball.ErrUnusable)
	}
	return at.choose(g)
}

// mayEqualAnother reports whether a generator is not free to take any value, as f(sin²x + cos²x) beside f(1) is not.
func mayEqualAnother(g *ring.Gen) bool {
	return isFunction(g) || g.Kind == ring.KindJet && slices.ContainsFunc(ring.AllGens(g.Args...), hasRelations)
}

// choose returns a value between 1/4 and 3/4 that depends only on the generator and the trial.
func (at roughPoint) choose(g *ring.Gen) interval.Interval {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(g.Key()))
	value := 0.25 + rand.New(rand.NewPCG(hash.Sum64(), at.trial)).Float64()/2
	// The second point ascends, so that a root of the gap between neighbours in a chain is real.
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
