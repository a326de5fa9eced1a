package stability

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// shortBits are those to which a number is rounded where no identity depends on it.
const shortBits = 200

// rational rounds a number that is not rational.
func rational(p ring.Poly) *big.Rat {
	if exact, ok := p.Rational(); ok {
		return exact.Big()
	}
	near, ok := zero.Approximate(p)
	if !ok {
		fault.Raisef("%v is not a real number", bridge.Expr(p))
	}
	return shortened(near)
}

func shortened(r *big.Rat) *big.Rat {
	near, _ := new(big.Float).SetPrec(shortBits).SetRat(r).Rat(nil)
	return near
}

// radicals evaluates numbers so that their algebraic identities hold to all its bits. The determinant of a rotation
// by √3·h needs √3·√3 = 3, or it would be taken for one that grows.
type radicals struct {
	bits  uint
	known map[*ring.Gen]*big.Float
}

// radicalsFor saves time on drifts and kicks, which keep areas however their entries are rounded.
func radicalsFor(factors []factor, bits uint) radicals {
	isOther := func(f factor) bool {
		for i, row := range f.matrix {
			if !row[i].Equal(ring.Int(1)) {
				return true
			}
		}
		return !f.matrix.IsTriangular()
	}
	if !slices.ContainsFunc(factors, isOther) {
		bits = shortBits
	}
	return radicals{bits, map[*ring.Gen]*big.Float{}}
}

func (r radicals) float() *big.Float { return new(big.Float).SetPrec(r.bits) }

func (r radicals) rational(p ring.Poly) *big.Rat {
	if exact, ok := p.Rational(); ok {
		return exact.Big()
	}
	near, _ := r.of(p).Rat(nil)
	return near
}

func (r radicals) of(p ring.Poly) *big.Float {
	sum := r.float()
	for _, t := range p.Terms() {
		product := r.float().SetRat(t.Coef.Big())
		for g, exp := range t.Mono.All() {
			product.Mul(product, r.power(r.generator(g), exp))
		}
		sum.Add(sum, product)
	}
	return sum
}

func (r radicals) power(base *big.Float, exp int) *big.Float {
	product := r.float().SetInt64(1)
	for range max(exp, -exp) {
		product.Mul(product, base)
	}
	if exp < 0 {
		return product.Quo(big.NewFloat(1), product)
	}
	return product
}

// generator refines a root by Newton's method, which doubles its bits in each round.
func (r radicals) generator(g *ring.Gen) *big.Float {
	if value, ok := r.known[g]; ok {
		return value
	}
	var value *big.Float
	switch {
	case g.Kind != ring.KindRoot:
		value = r.float().SetRat(rational(g.Poly()))
	case g.Index == 1:
		value = r.of(g.Args[0])
	default:
		value = r.float().SetRat(rational(g.Poly()))
		base, n := r.of(g.Args[0]), big.NewFloat(float64(g.Index))
		for right := uint(shortBits / 2); right < r.bits && value.Sign() != 0; right *= 2 {
			change := r.float().Quo(base, r.power(value, g.Index-1))
			value.Add(value, change.Quo(change.Sub(change, value), n))
		}
	}
	r.known[g] = value
	return value
}
