package method

import (
	"context"
	"fmt"
	"io"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/export"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

// Method is one step of size h. Its implementations are Scheme, Rule and Tableau.
type Method interface {
	fmt.Stringer
	// Dim is the number of components of a position, or 0 for a method that holds in every dimension.
	Dim() int
	// With returns the method with more settings, such as "gamma=1/2", and in this dimension unless that is 0.
	With(dim int, settings ...string) (Method, error)
	// Order is the power of h in the first correction to the equation that the method should solve.
	Order(ctx context.Context) (Order, error)
	// Preserves decides whether the step keeps the symplectic form, volume, and reversal.
	Preserves(ctx context.Context) (rule.Preserved, error)
	// Stepper needs a method with nothing left unset: see Concrete. The seed fixes any noise.
	Stepper(step float64, seed uint64) (*Stepper, error)
	// Linearise returns the step near a state of rest.
	Linearise(opts stability.Options) (*stability.Linear, error)
	// Verify runs the method at many step sizes, and checks the predictions. It needs nothing left unset.
	Verify(ctx context.Context, opts verify.Options) (*verify.Report, error)
	// Write writes the function step(z, h, n). It needs a formula for every function: see Writable.
	Write(w io.Writer, language export.Language) error

	// The others raise their errors, and need a job of the ring.

	// defaults returns a test problem for whatever is unset, and the names of the functions among that.
	defaults() (settings, functions []string)
	// equation also returns the function that finds what the rounding of decimals can change in it.
	equation(ctx context.Context, order int) (e equation.Equation, rounding func() []equation.Equation)
	// formulas returns nil for a step that has none.
	formulas() *stepMap
}

// Order is that of a method on its own equation.
type Order struct {
	Value int
	// AtLeast says that no correction was found below this power.
	AtLeast bool
}

// Stepper advances a state in place. It is for one goroutine.
type Stepper struct {
	// State names the entries of a state.
	State []string
	Step  func(z []float64) error
}

// Equation is the modified equation z′ = Σ hᵏ·Field[k], whose flow for the time h is one step.
type Equation struct {
	// Coordinates leaves out what follows from the others: slaved variables, and an action s that moves nothing.
	Coordinates []string
	// Field holds, for each power of h, the velocity of each coordinate.
	Field [][]algebra.Expr
}

// Derive returns the modified equation through h^order, in the same form for every method.
func Derive(ctx context.Context, m Method, order int) (_ *Equation, err error) {
	defer ring.Begin().End(&err)
	e, _ := m.equation(ctx, order)
	field := list.Map(e.Field, func(velocities []ring.Poly) []algebra.Expr { return list.Map(velocities, e.Publish) })
	return &Equation{e.Coordinates, field}, nil
}
