package verify

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/stability"
)

// Quadratic is the heavy ball on a positive definite quadratic, prop:quadratic.
type Quadratic struct {
	Gamma float64
	// Comparison is the sharp constant 4μ/(4μ − γ²), or +Inf if γ ≥ 2√μ.
	Comparison float64
	// Modes are in the order of their eigenvalues, from μ.
	Modes []Mode

	mode func(eigenvalue, step float64) Mode
}

// Mode is one step in an eigendirection of the quadratic.
type Mode struct {
	Eigenvalue float64
	// Matrix maps (x, p). Its determinant should be e^(−γh).
	Matrix      [2][2]float64
	Determinant float64
	// Oscillatory says that the matrix has complex eigenvalues; Modulus is the larger of their sizes.
	Oscillatory bool
	Modulus     float64
	// Angle is their argument, and ExactAngle is h·√(λ − γ²/4). Each is NaN where there is no rotation.
	Angle, ExactAngle float64
}

// ModeAt returns mode i for another step size.
func (q *Quadratic) ModeAt(i int, step float64) Mode { return q.mode(q.Modes[i].Eigenvalue, step) }

// masterParts returns β if H is |p|²/2 + f(x) + β(x)s.
func (c *certifier) masterParts() (beta ring.Poly, ok bool) {
	dim, beta := c.model.Space.Dim, c.h.Diff(contact.S)
	p := dim.Variable("p")
	rest := c.kinetic(beta).Sub(dim.Dot(p, p).Over(2))
	for _, g := range contact.Coordinates(beta) {
		if g.Name[0] != 'x' {
			return beta, false
		}
	}
	return beta, rest.IsZero()
}

// kinetic returns what H holds beside f and βs.
func (c *certifier) kinetic(beta ring.Poly) ring.Poly {
	return c.h.Sub(c.objective).Sub(beta.Mul(contact.S.Poly()))
}

// eigenvalues returns those of a constant Hessian, ascending, or nil.
func (c *certifier) eigenvalues() []float64 {
	var entries []float64
	for _, entry := range c.hessian() {
		value, ok := rounding.Value(entry)
		if !ok {
			return nil
		}
		entries = append(entries, value)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(len(c.positions), entries), false) {
		return nil
	}
	return eigen.Values(nil)
}

func (c *certifier) quadratic() *Quadratic {
	beta, isMaster := c.masterParts()
	gamma, constant := rounding.Value(beta)
	eigenvalues := c.eigenvalues()
	if !isMaster || !constant || gamma <= 0 || eigenvalues == nil || eigenvalues[0] <= 0 {
		return nil
	}
	// The modes decouple only if each stage is a multiple of |p|²/2, f or γs.
	var terms []string
	for i, term := range c.model.Terms {
		switch name := c.model.Names[i]; {
		case term.Equal(c.objective):
			terms = append(terms, name+"=f(x)")
		case term.Equal(beta.Mul(contact.S.Poly())):
			terms = append(terms, fmt.Sprintf("%s=%v*s", name, flow.Exact(gamma)))
		case len(c.model.Terms) == 3 && !term.DependsOn(contact.S) && term.Equal(c.kinetic(beta)):
			terms = append(terms, name+"=p^2/2")
		default:
			return nil
		}
	}
	mu, largest := eigenvalues[0], eigenvalues[len(eigenvalues)-1]
	anyCurvature := stability.Options{Curvature: []algebra.Expr{{}, bridge.Expr(ring.Exactly(largest))}}
	oneMode := fault.Must(bracket.New(terms, bracket.Dim(1)))
	linear := fault.Must(stability.OfScheme(oneMode, c.scheme, anyCurvature))
	matrixAt := fault.Must(linear.Matrices())
	var turn sync.Mutex
	q := &Quadratic{Gamma: gamma, Comparison: math.Inf(1)}
	const critical = 1e-14 // nearer to γ² = 4μ, the difference is rounding
	if 4*mu-gamma*gamma > critical*mu {
		q.Comparison = 4 * mu / (4*mu - gamma*gamma)
	}
	q.mode = func(eigenvalue, step float64) Mode {
		turn.Lock()
		defer turn.Unlock()
		return modeOf(matrixAt(step, eigenvalue), eigenvalue, gamma, step)
	}
	for _, eigenvalue := range eigenvalues {
		q.Modes = append(q.Modes, q.mode(eigenvalue, c.opts.Step))
	}
	return q
}

// modeOf reads one mode from its matrix.
func modeOf(m []float64, eigenvalue, gamma, step float64) Mode {
	mode := Mode{
		Eigenvalue: eigenvalue,
		Matrix:     [2][2]float64{{m[0], m[1]}, {m[2], m[3]}},
		ExactAngle: step * math.Sqrt(eigenvalue-gamma*gamma/4),
	}
	// The matrix has the eigenvalues half ± √discriminant.
	half := (m[0] + m[3]) / 2
	mode.Determinant = m[0]*m[3] - m[1]*m[2]
	discriminant := half*half - mode.Determinant
	mode.Oscillatory, mode.Angle = discriminant < 0, math.Atan2(math.Sqrt(-discriminant), half)
	mode.Modulus = math.Sqrt(mode.Determinant)
	if !mode.Oscillatory {
		mode.Modulus = math.Abs(half) + math.Sqrt(discriminant)
	}
	return mode
}
