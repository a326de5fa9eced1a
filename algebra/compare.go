package algebra

import (
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Mismatch is the error of an identity that was not proved.
type Mismatch struct {
	// Residual is the left side minus the right side.
	Residual Expr
	// Witness gives a point at which the residual is not zero. It is empty if the
	// identity is undecided: neither a proof nor such a point was found.
	Witness string
}

func (m *Mismatch) Error() string {
	if m.Witness == "" {
		return fmt.Sprintf("undecided: the residual %v vanishes at the points tried, but no proof was found",
			m.Residual)
	}
	return fmt.Sprintf("false: the residual %v is %s", m.Residual, m.Witness)
}

// Compare returns nil if left and right are proved equal wherever both are defined,
// and a *Mismatch otherwise.
func Compare(left, right Expr) error {
	defer ring.Begin().End(nil)
	residual := left.Sub(right)
	switch result := zero.Test(residual.poly()); result.Verdict {
	case zero.Zero:
		return nil
	case zero.NotZero:
		return &Mismatch{residual, witness(result, residual.names().Printer())}
	}
	return &Mismatch{Residual: residual}
}

// witness describes the value of a residual and the point at which it has it.
func witness(result zero.Result, printer render.Printer) string {
	text := approximately(result.Value)
	values := make([]string, len(result.Point))
	for i, v := range result.Point {
		values[i] = printer.String(v.Of.Poly()) + " = " + v.Is.String()
	}
	if len(values) > 0 {
		text += " at " + strings.Join(values, ", ")
	}
	if result.Dim != ring.AnyDim {
		text += fmt.Sprintf(", in dimension %d", result.Dim)
	}
	return text
}

// approximately gives ten digits or, where finding them would take minutes, the order of magnitude.
func approximately(r *big.Rat) string {
	const mostBits, digits = 50_000, 10
	value := new(big.Float).SetRat(r)
	if exponent := value.MantExp(nil); max(exponent, -exponent) > mostBits {
		return fmt.Sprintf("about %de%.0f", r.Sign(), float64(exponent)*math.Log10(2))
	}
	return value.Text('g', digits)
}
