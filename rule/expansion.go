package rule

import (
	"errors"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// powers is a series in h, cut after its last entry.
type powers []ring.Poly

func constant(p ring.Poly, length int) powers { return append(powers{p}, make(powers, length-1)...) }

// convolve multiplies two series, given the product of their coefficients.
func (a powers) convolve(b powers, product func(a, b ring.Poly) ring.Poly) powers {
	result := make(powers, len(a))
	for n := range result {
		var sum ring.Builder
		for k := 0; k <= n; k++ {
			if !a[k].IsZero() && !b[n-k].IsZero() {
				sum.Add(product(a[k], b[n-k]))
			}
		}
		result[n] = sum.Poly()
	}
	return result
}

func (a powers) times(b powers) powers     { return a.convolve(b, ring.Poly.Mul) }
func (a powers) plus(b powers) powers      { return powers(ring.Vector(a).Add(ring.Vector(b))) }
func (a powers) scaled(c ring.Poly) powers { return powers(ring.Vector(a).Map(c.Mul)) }
func (a powers) isZero() bool {
	return !slices.ContainsFunc(a, func(p ring.Poly) bool { return !p.IsZero() })
}

// change returns the series without its constant term.
func (a powers) change() powers { return append(powers{{}}, a[1:]...) }

// expansion evaluates the values of a rule on series in h.
type expansion struct {
	length    int
	variables map[*ring.Gen]powers
	isVector  bool // each variable is a vector of any length, and f′ is a gradient
	known     map[*ring.Gen]powers
}

// run executes the statements. An implicit one gains a power of h each time that it is repeated.
func (e *expansion) run(p *update.Program) {
	for _, s := range p.Statements {
		rounds := 1
		if s.IsImplicit {
			rounds = e.length
			for i, v := range atZeroStep(s) {
				e.known = map[*ring.Gen]powers{}
				e.variables[s.Targets[i]] = e.of(v)
			}
		}
		for range rounds {
			e.known = map[*ring.Gen]powers{}
			values := make([]powers, len(s.Values))
			for i, v := range s.Values {
				reader.Labelled(s.Text, func() { values[i] = e.of(v) })
			}
			for i, target := range s.Targets {
				e.variables[target] = values[i]
			}
		}
	}
}

func (e *expansion) varies(g *ring.Gen) bool {
	return slices.ContainsFunc(g.Symbols(), func(symbol *ring.Gen) bool { return e.variables[symbol] != nil })
}

// overStep expands a quotient such as (f(x + h·v) − f(x))/h, whose pole cancels between its terms.
func (e *expansion) overStep(p ring.Poly, pole int) powers {
	longer := *e
	longer.length, longer.variables, longer.known = e.length+pole, map[*ring.Gen]powers{}, map[*ring.Gen]powers{}
	for g, series := range e.variables {
		longer.variables[g] = slices.Concat(series, make(powers, pole))
	}
	product := longer.of(p.Mul(contact.Step.Poly().Pow(pole)))
	if slices.ContainsFunc(product[:pole], func(c ring.Poly) bool { return !zero.Proved(c) }) {
		fault.Raisef("this grows without bound as the step h goes to 0")
	}
	return product[pole:]
}

func (e *expansion) of(p ring.Poly) powers {
	if pole := contact.PoleOrder(p); pole > 0 {
		return e.overStep(p, pole)
	}
	sum := make(powers, e.length)
	for m, coefficient := range p.Collect(e.varies) {
		if !contact.IsSmoothInStep(coefficient) {
			fault.Raisef("this has no power series in the step h")
		}
		product := make(powers, e.length)
		contact.ByStep(product, 0, contact.Taylor(coefficient, e.length-1))
		for g, exp := range m.All() {
			product = product.times(e.power(g, exp))
		}
		sum = sum.plus(product)
	}
	return sum
}

func (e *expansion) power(g *ring.Gen, exp int) powers {
	if g.Kind == ring.KindRoot {
		return binomial(e.of(g.Args[0]), ring.Fraction(int64(exp), int64(g.Index)))
	}
	base := e.generator(g)
	if exp < 0 {
		return binomial(base, ring.Integer(exp))
	}
	result := base
	for range exp - 1 {
		result = result.times(base)
	}
	return result
}

// binomial raises a series to a power that is no natural number.
func binomial(base powers, exponent ring.Rat) powers {
	if base[0].IsZero() {
		fault.Raisef("this divides by, or takes a root of, something that vanishes with the step")
	}
	coefficient := ring.Integer(1)
	return taylor(base, func(n int) powers {
		term := constant(base[0].PowRat(exponent.Add(ring.Integer(-n))).Scale(coefficient), len(base))
		coefficient = coefficient.Mul(exponent.Add(ring.Integer(-n)))
		return term
	})
}

// taylor composes a function with a series, given its derivatives, in order, at the constant term.
func taylor(argument powers, derivative func(n int) powers) powers {
	sum, change := derivative(0), argument.change()
	for n, power := 1, change; !power.isZero(); n++ {
		sum = sum.plus(derivative(n).times(power))
		power = power.times(change).scaled(ring.Int(1).Over(n + 1))
	}
	return sum
}

func (e *expansion) generator(g *ring.Gen) powers {
	if g.Kind == ring.KindSymbol {
		return e.variables[g]
	}
	if e.known[g] != nil {
		return e.known[g]
	}
	args := make([]powers, len(g.Args))
	for i, arg := range g.Args {
		args[i] = e.of(arg)
	}
	switch {
	case e.isVector:
		e.known[g] = gradientAt(g.Name, args[0])
	case g.Kind == ring.KindJet:
		e.known[g] = e.jet(g.Name, args, g.Orders, 0)
	default:
		u := ring.Symbol("#u")
		derivative := ring.Apply(g.Name, u.Poly())
		e.known[g] = taylor(args[0], func(int) powers {
			value := derivative.Substitute(map[*ring.Gen]ring.Poly{u: args[0][0]})
			derivative = derivative.Diff(u)
			return constant(value, e.length)
		})
	}
	return e.known[g]
}

// jet expands an opaque function in its arguments from this slot on.
func (e *expansion) jet(name string, args []powers, orders []int, slot int) powers {
	if slot == len(args) {
		centre := make([]ring.Poly, len(args))
		for i, arg := range args {
			centre[i] = arg[0]
		}
		return constant(ring.Jet(name, centre, orders).Poly(), e.length)
	}
	return taylor(args[slot], func(n int) powers {
		raised := slices.Clone(orders)
		raised[slot] += n
		return e.jet(name, args, raised, slot+1)
	})
}

// errNeedsComponents is why a rule that is linear in vectors still has no result in every dimension.
var errNeedsComponents = errors.New("in every dimension a rule may keep two vectors, " +
	"and take its gradients near the first; give a dimension")

// gradientAt returns ∇f(x + δ) = ∇f + f″(δ,·) + f‴(δ,δ,·)/2 + ….
func gradientAt(name string, point powers) powers {
	if !point[0].Equal(ring.AnyDim.Variable("x")[0]) {
		fault.Raise(errNeedsComponents)
	}
	term := constant(ring.AnyDim.Gradient(ring.Jet(name, []ring.Poly{ring.Var("x")}, nil).Poly(), "x")[0], len(point))
	sum := term
	for n := 1; !term.isZero(); n++ {
		term = term.convolve(point.change(), ring.Applied).scaled(ring.Int(1).Over(n))
		sum = sum.plus(term)
	}
	return sum
}
