package update

import (
	"errors"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Powers is a series in h, cut after its last entry.
type Powers []ring.Poly

// Constant returns the series that has only the term p.
func Constant(p ring.Poly, length int) Powers { return append(Powers{p}, make(Powers, length-1)...) }

// Convolve multiplies two series, given the product of their coefficients.
func (a Powers) Convolve(b Powers, product func(a, b ring.Poly) ring.Poly) Powers {
	result := make(Powers, len(a))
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

// Times returns the product of two series.
func (a Powers) Times(b Powers) Powers { return a.Convolve(b, ring.Poly.Mul) }

// Plus returns their sum.
func (a Powers) Plus(b Powers) Powers { return Powers(ring.Vector(a).Add(ring.Vector(b))) }

// Scaled multiplies each term by c.
func (a Powers) Scaled(c ring.Poly) Powers { return Powers(ring.Vector(a).Map(c.Mul)) }

// IsZero reports whether each term is.
func (a Powers) IsZero() bool {
	return !slices.ContainsFunc(a, func(p ring.Poly) bool { return !p.IsZero() })
}

// change returns the series without its constant term.
func (a Powers) change() Powers { return append(Powers{{}}, a[1:]...) }

// Expansion evaluates the values of a rule on series in h.
type Expansion struct {
	Length    int
	Variables map[*ring.Gen]Powers
	IsVector  bool // each variable is a vector of any length, and f′ is a gradient
	known     map[*ring.Gen]Powers
}

// Run executes the statements. An implicit one gains a power of h each time that it is repeated.
func (e *Expansion) Run(p *Program) {
	for _, s := range p.Statements {
		rounds := 1
		if s.IsImplicit {
			rounds = e.Length
			for i, v := range s.AtZeroStep() {
				e.known = map[*ring.Gen]Powers{}
				e.Variables[s.Targets[i]] = e.Of(v)
			}
		}
		for range rounds {
			e.known = map[*ring.Gen]Powers{}
			values := make([]Powers, len(s.Values))
			for i, v := range s.Values {
				reader.Labelled(s.Text, func() { values[i] = e.Of(v) })
			}
			for i, target := range s.Targets {
				e.Variables[target] = values[i]
			}
		}
	}
}

// Varies reports whether a generator holds a variable.
func (e *Expansion) Varies(g *ring.Gen) bool {
	return slices.ContainsFunc(g.Symbols(), func(symbol *ring.Gen) bool { return e.Variables[symbol] != nil })
}

// overStep expands a quotient such as (f(x + h·v) − f(x))/h, whose pole cancels between its terms.
func (e *Expansion) overStep(p ring.Poly, pole int) Powers {
	longer := *e
	longer.Length, longer.Variables, longer.known = e.Length+pole, map[*ring.Gen]Powers{}, map[*ring.Gen]Powers{}
	for g, series := range e.Variables {
		longer.Variables[g] = slices.Concat(series, make(Powers, pole))
	}
	product := longer.Of(p.Mul(contact.Step.Poly().Pow(pole)))
	if slices.ContainsFunc(product[:pole], func(c ring.Poly) bool { return !zero.Proved(c) }) {
		fault.Raisef("this grows without bound as the step h goes to 0")
	}
	return product[pole:]
}

// Of returns the series of a formula in the variables and h.
func (e *Expansion) Of(p ring.Poly) Powers {
	if pole := contact.PoleOrder(p); pole > 0 {
		return e.overStep(p, pole)
	}
	sum := make(Powers, e.Length)
	for m, coefficient := range p.Collect(e.Varies) {
		if !contact.IsSmoothInStep(coefficient) {
			fault.Raisef("this has no power series in the step h")
		}
		product := make(Powers, e.Length)
		contact.ByStep(product, 0, contact.Taylor(coefficient, e.Length-1))
		for g, exp := range m.All() {
			product = product.Times(e.power(g, exp))
		}
		sum = sum.Plus(product)
	}
	return sum
}

func (e *Expansion) power(g *ring.Gen, exp int) Powers {
	if g.Kind == ring.KindRoot {
		return binomial(e.Of(g.Args[0]), ring.Fraction(int64(exp), int64(g.Index)))
	}
	base := e.generator(g)
	if exp < 0 {
		return binomial(base, ring.Integer(exp))
	}
	result := base
	for range exp - 1 {
		result = result.Times(base)
	}
	return result
}

// binomial raises a series to a power that is no natural number.
func binomial(base Powers, exponent ring.Rat) Powers {
	if base[0].IsZero() {
		fault.Raisef("this divides by, or takes a root of, something that vanishes with the step")
	}
	coefficient := ring.Integer(1)
	return taylor(base, func(n int) Powers {
		term := Constant(base[0].PowRat(exponent.Add(ring.Integer(-n))).Scale(coefficient), len(base))
		coefficient = coefficient.Mul(exponent.Add(ring.Integer(-n)))
		return term
	})
}

// taylor composes a function with a series, given its derivatives, in order, at the constant term.
func taylor(argument Powers, derivative func(n int) Powers) Powers {
	sum, change := derivative(0), argument.change()
	for n, power := 1, change; !power.IsZero(); n++ {
		sum = sum.Plus(derivative(n).Times(power))
		power = power.Times(change).Scaled(ring.Int(1).Over(n + 1))
	}
	return sum
}

func (e *Expansion) generator(g *ring.Gen) Powers {
	if g.Kind == ring.KindSymbol {
		return e.Variables[g]
	}
	if e.known[g] != nil {
		return e.known[g]
	}
	if e.known == nil {
		e.known = map[*ring.Gen]Powers{}
	}
	args := make([]Powers, len(g.Args))
	for i, arg := range g.Args {
		args[i] = e.Of(arg)
	}
	switch {
	case e.IsVector:
		e.known[g] = gradientAt(g.Name, args[0])
	case g.Kind == ring.KindJet:
		e.known[g] = e.jet(g.Name, args, g.Orders, 0)
	default:
		u := ring.Symbol("#u")
		derivative := ring.Apply(g.Name, u.Poly())
		e.known[g] = taylor(args[0], func(int) Powers {
			value := derivative.Substitute(map[*ring.Gen]ring.Poly{u: args[0][0]})
			derivative = derivative.Diff(u)
			return Constant(value, e.Length)
		})
	}
	return e.known[g]
}

// jet expands an opaque function in its arguments from this slot on.
func (e *Expansion) jet(name string, args []Powers, orders []int, slot int) Powers {
	if slot == len(args) {
		centre := make([]ring.Poly, len(args))
		for i, arg := range args {
			centre[i] = arg[0]
		}
		return Constant(ring.Jet(name, centre, orders).Poly(), e.Length)
	}
	return taylor(args[slot], func(n int) Powers {
		raised := slices.Clone(orders)
		raised[slot] += n
		return e.jet(name, args, raised, slot+1)
	})
}

// ErrNeedsComponents is why a rule that is linear in vectors still has no result in every dimension.
var ErrNeedsComponents = errors.New("in every dimension a rule may keep two vectors, " +
	"and take its gradients near the first; give a dimension")

// gradientAt returns ∇f(x + δ) = ∇f + f″(δ,·) + f‴(δ,δ,·)/2 + ….
func gradientAt(name string, point Powers) Powers {
	if !point[0].Equal(ring.AnyDim.Variable("x")[0]) {
		fault.Raise(ErrNeedsComponents)
	}
	term := Constant(ring.AnyDim.Gradient(ring.Jet(name, []ring.Poly{ring.Var("x")}, nil).Poly(), "x")[0], len(point))
	sum := term
	for n := 1; !term.IsZero(); n++ {
		term = term.Convolve(point.change(), ring.Applied).Scaled(ring.Int(1).Over(n))
		sum = sum.Plus(term)
	}
	return sum
}
