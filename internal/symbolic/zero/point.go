package zero

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// point assigns values as they are needed.
type point struct {
	trial  int
	known  map[*ring.Gen]ball.Ball
	values []Value
}

func (at *point) evaluate(p ring.Poly) ball.Ball { return evaluate(p, at.of) }

// evaluateThrough takes the generators that have a meaning to stand for it.
func (at *point) evaluateThrough(meanings map[*ring.Gen]ring.Poly, p ring.Poly) ball.Ball {
	values := map[*ring.Gen]ball.Ball{}
	return evaluate(p, func(g *ring.Gen) ball.Ball {
		meaning, ok := meanings[g]
		if !ok {
			return at.of(g)
		}
		if _, ok := values[g]; !ok {
			values[g] = at.evaluate(meaning)
		}
		return values[g]
	})
}

func evaluate(p ring.Poly, valueOf func(*ring.Gen) ball.Ball) ball.Ball {
	sum := ball.Integer(0)
	// Over a number field, many terms differ in their radicals alone.
	radicals, sums, order := map[ring.Mono]ball.Ball{}, map[ring.Mono]ball.Ball{}, []ring.Mono{}
	for _, t := range p.Terms() {
		number, rest := t.Mono.Split((*ring.Gen).IsAlgebraic)
		if _, ok := radicals[number]; !ok {
			radicals[number] = product(number, valueOf)
		}
		term := radicals[number].Times(t.Coef.Big())
		if earlier, ok := sums[rest]; ok {
			term = term.Add(earlier)
		} else {
			order = append(order, rest)
		}
		sums[rest] = term
	}
	for _, m := range order {
		sum = sum.Add(sums[m].Mul(product(m, valueOf)))
	}
	return sum
}

func product(m ring.Mono, valueOf func(*ring.Gen) ball.Ball) ball.Ball {
	value := ball.Integer(1)
	for _, f := range m.Sorted() {
		value = value.Mul(valueOf(f.ID.Gen()).Pow(int(f.Exp)))
	}
	return value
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
	case g.Kind == ring.KindFunction && g.Name == ring.Group:
		value = at.evaluate(g.Args[0])
	case g.Kind == ring.KindFunction && !g.Function().IsGenerator():
		value = at.evaluate(ring.Apply(g.Name, g.Args[0]))
	case g.Kind == ring.KindFunction:
		value = g.Function().Ball(at.evaluate(g.Args[0]))
	default:
		at.requireFree(g)
		choice := at.choose(g)
		at.values, value = append(at.values, Value{g, choice}), ball.Of(choice.Big())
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

// choose starts with small whole numbers, which a reader can check, and goes on
// to fractions below one and to both signs, for roots and logarithms.
func (at *point) choose(g *ring.Gen) ring.Rat {
	hash := sha256.Sum256(append([]byte(g.Key()), byte(at.trial)))
	switch n := int64(hash[0]); {
	case at.trial < 4:
		return ring.Fraction(1+n%5, 1)
	case at.trial >= 8 && at.trial < 12: // many particles must not meet
		return ring.Fraction(1+int64(binary.LittleEndian.Uint32(hash[:])), 1<<(32+at.trial%4))
	case at.trial < 12:
		return ring.Fraction(1+n, 257<<(at.trial%4))
	default:
		return ring.Fraction(2*n-255, 1+int64(hash[1])%97)
	}
}
