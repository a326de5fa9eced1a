package structure

import (
	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// Structure is a Lie algebra, with the way in which its elements move a state.
type Structure interface {
	Description() Description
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
	// Coordinates returns all that a state holds, in order.
	Coordinates() []*ring.Gen
	// Label names a part for the user.
	Label(part ring.Mono, outer func(string) string) string
	// Velocity returns the time derivative of a coordinate along the flow of an element.
	Velocity(element ring.Poly) func(coordinate *ring.Gen) ring.Poly

	// Parts returns the scalar functions of which an element consists, in printing order.
	Parts(element ring.Poly) []Part
}

// Description names a kind of system, and its elements.
type Description struct {
	Kind string // in JSON, and the key of the tables that hold each kind's checks, reports and flags
	// Title and Symbol name the modified element; Symbol is in Unicode, and LaTeX is the same for LaTeX.
	Title, Symbol, LaTeX string
	Convention           string // how an element acts
}

// The kinds.
const (
	ContactKind = "contact"
	FieldKind   = "field"
	PoissonKind = "poisson"
	PauliKind   = "pauli"
)

// Conformal is a structure with an action s, and so with a conformal rate.
type Conformal interface {
	Rate(element ring.Poly) ring.Poly
}

// Hamiltonian is a structure whose elements are functions of the state.
type Hamiltonian interface {
	Energy(element ring.Poly) ring.Poly
}

// Graded is a structure in which some terms give the monomials of each power of h one degree.
type Graded interface {
	Grading(terms []ring.Poly) graded.Grading
}

// Operators is a structure whose elements are sums of Pauli strings.
type Operators interface {
	Structure
	// Qubits lists the sites in order, and Letters appends the matrices of a monomial.
	Qubits() []int
	Letters(letters []Letter, m ring.Mono) []Letter
	// Scalar returns a monomial without its matrices.
	Scalar(m ring.Mono) ring.Mono
}

// Definition is what the packages above a system know of it beyond its terms.
type Definition struct {
	Structure Structure
	Names     *value.Names
	// Exact returns a term, multiplied out. Its long sums over particles are loops.
	Exact func(term string) ring.Poly
	Class func(term string) string
	// Typed returns it as it was typed, with no sum multiplied out. Looped also keeps the short sums as loops.
	Typed, Looped func(term string) ring.Poly
	// IsDriven says that the time is a parameter, and no coordinate.
	IsDriven bool
}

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
	Trees      *ring.TreeFlow
	Image      func(m ring.Mono, emit func(shift ring.Mono, c ring.Rat))
	Source     ring.Poly
}

func symbols(names []string) (gens []*ring.Gen) {
	for _, name := range names {
		gens = append(gens, ring.Symbol(name))
	}
	return gens
}

// Along returns the time derivative of a function along the flow of an element, in components.
func Along(s Structure, function, element ring.Poly) ring.Poly {
	return function.Along(s.Velocity(element))
}
