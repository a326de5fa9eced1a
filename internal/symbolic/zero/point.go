package zero

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/symbolic/evaluate"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// balls is the arithmetic of ball.Ball, with this value for each generator.
type balls func(*ring.Gen) ball.Ball

var ballZero, ballOne = ball.Integer(0), ball.Integer(1)

func (balls) Zero() ball.Ball              { return ballZero }
func (balls) One() ball.Ball               { return ballOne }
func (balls) Add(a, b ball.Ball) ball.Ball { return a.Add(b) }

func (balls) AddMultiple(sum ball.Ball, c ring.Rat, x ball.Ball) ball.Ball {
	return sum.Add(x.Times(c.Big()))
}

func (valueOf balls) TimesPower(x ball.Ball, g *ring.Gen, exp int) ball.Ball {
	return x.Mul(valueOf(g).Pow(exp))
}

// point gives rational values to symbols and jets as they are needed, and encloses all else in balls.
type point struct {
	trial     int
	evaluator *evaluate.Evaluator[ball.Ball]
	known     map[*ring.Gen]ball.Ball
	values    []Value
}

func newPoint(trial int) *point {
	at := &point{trial: trial, known: map[*ring.Gen]ball.Ball{}}
	at.evaluator = evaluate.In(balls(at.of))
	return at
}

func (at *point) evaluate(p ring.Poly) ball.Ball { return at.evaluator.SumOverField(p.Terms()) }

// evaluateThrough takes the generators that have a meaning to stand for it.
func (at *point) evaluateThrough(meanings map[*ring.Gen]ring.Poly, p ring.Poly) ball.Ball {
	values := map[*ring.Gen]ball.Ball{}
	valueOf := func(g *ring.Gen) ball.Ball {
		meaning, ok := meanings[g]
		if !ok {
			return at.of(g)
		}
		if _, ok := values[g]; !ok {
			values[g] = at.evaluate(meaning)
		}
		return values[g]
	}
	return evaluate.In(balls(valueOf)).SumOverField(p.Terms())
}

func (at *point) of(g *ring.Gen) ball.Ball {
	value, ok := at.known[g]
	if ok {
		return value
	}
	if number := g.Enclosure.Load(); number != nil {
		return *number
	}
	switch {
	case g.Kind == ring.KindRoot:
		value = at.evaluate(g.Args[0]).Root(g.Index)
	case g.Kind == ring.KindFunction && g.Name == "pi":
		value = ball.Integer(1).Atan().Mul(ball.Integer(4))
	case g.IsGroup():
		value = at.evaluate(g.Args[0])
	case g.Kind == ring.KindFunction && !g.Function().IsGenerator():
		value = at.evaluate(ring.Apply(g.Name, g.Args[0]))
	case g.Kind == ring.KindFunction:
		value = g.Function().Ball(at.evaluate(g.Args[0]))
	default:
		at.requireFree(g)
		choice := at.choose(g)
		at.values = append(at.values, Value{g, choice})
		value = ball.Of(choice.Big())
	}
	at.known[g] = value
	if g.Poly().IsNumber() {
		g.Enclosure.Store(new(value))
	}
	return value
}

// requireFree abandons the point if jet g might be a jet that already has a value:
// the same derivative, at arguments that are written otherwise and may be equal.
func (at *point) requireFree(g *ring.Gen) {
	args := make([]ball.Ball, len(g.Args))
	for i, arg := range g.Args {
		args[i] = at.evaluate(arg)
	}
	for _, other := range at.values {
		if other.Of.Kind != g.Kind || other.Of.Name != g.Name || !slices.Equal(other.Of.Orders, g.Orders) {
			continue
		}
		apart := false
		for i, arg := range other.Of.Args {
			apart = apart || args[i].Sub(at.evaluate(arg)).ExcludesZero()
		}
		if !apart {
			fault.Raise(ball.ErrUnusable)
		}
	}
}

// The trials come in four runs, each of which ends before the number here.
const (
	wholeTrials    = 4  // small whole numbers, which a reader can check
	fractionTrials = 8  // fractions below one, for roots and logarithms
	distinctTrials = 12 // long fractions, since many particles must not meet
	allTrials      = 24 // fractions of both signs
)

// choose returns a value that depends only on the generator and the trial.
func (at *point) choose(g *ring.Gen) ring.Rat {
	hash := sha256.Sum256(append([]byte(g.Key()), byte(at.trial)))
	n := int64(hash[0])
	halvings := at.trial % 4 // each trial of a run lies nearer to 0
	switch {
	case at.trial < wholeTrials:
		return ring.Fraction(1+n%5, 1)
	case at.trial < fractionTrials:
		return ring.Fraction(1+n, 257<<halvings)
	case at.trial < distinctTrials:
		return ring.Fraction(1+int64(binary.LittleEndian.Uint32(hash[:])), 1<<(32+halvings))
	default:
		return ring.Fraction(2*n-255, 1+int64(hash[1])%97)
	}
}
