package structure

import "github.com/bchcalc/bchcalc/internal/symbolic/ring"

// Structure is a Lie algebra, with the way in which its elements move a state.
type Structure interface {
	Traits() Traits
	// Hold keeps the structure's generators for the running job.
	Hold()

	// Definition returns the polynomials that define the bracket, if the user gave any.
	Definition() []ring.Poly
	// Bracket is such that the stages A B have the modified element A + B + h{B,A}/2 + ….
	Bracket(a, b ring.Poly) ring.Poly
	// Adjoint returns {term,·}.
	Adjoint(term ring.Poly) Operator

	// State returns the coordinates. Only contact mechanics has momenta, and operators have neither.
	State() (positions, momenta []*ring.Gen)
	// Velocity returns the time derivative of a coordinate along the flow of an element.
	Velocity(element ring.Poly) func(coordinate *ring.Gen) ring.Poly

	// Parts returns the scalar functions of which an element consists, in printing order.
	Parts(element ring.Poly) []Part
}

// Traits say what the elements are.
type Traits struct {
	Kind string // in JSON
	// Title and Symbol name the modified element; Symbol is in Unicode, and LaTeX is the same for LaTeX.
	Title, Symbol, LaTeX string
	Convention           string // how an element acts

	HasAction     bool // there is a coordinate s, and with it a conformal rate
	HasComponents bool // the parts are the velocities of the coordinates
	IsOperator    bool // the parts are the coefficients of Pauli strings
}

// IsFunction reports whether an element is one function of the state.
func (t Traits) IsFunction() bool { return !t.HasComponents && !t.IsOperator }

// Part is a scalar function. Its label is a product of the symbols that say where it belongs, or 1.
type Part struct {
	Label ring.Mono
	Value ring.Poly
}

// Operator is a linear map of polynomials: a derivation plus a constant, or else one that is
// given monomial by monomial. It has the fields of the engine's operator, which explains them.
type Operator struct {
	Derivative func(*ring.Gen) ring.Poly
	Constant   ring.Poly
	Image      func(m ring.Mono, emit func(shift ring.Mono, c ring.Rat))
	Source     ring.Poly
}

func symbols(names []string) (gens []*ring.Gen) {
	for _, name := range names {
		gens = append(gens, ring.Symbol(name))
	}
	return gens
}

// Along returns the time derivative of a function along the flow of an element.
func Along(s Structure, function, element ring.Poly) ring.Poly {
	var sum ring.Builder
	velocity := s.Velocity(element)
	for _, g := range function.Gens() {
		for _, t := range function.Terms() {
			if exp := t.Mono.Exponent(g); exp != 0 {
				sum.AddProduct(ring.Term{Mono: t.Mono.Times(g.Mono(-1)), Coef: t.Coef.Mul(ring.Integer(exp))}, velocity(g))
			}
		}
	}
	return sum.Poly()
}
