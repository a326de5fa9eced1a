package algebra

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/bchcalc/bchcalc/internal/render"
	"github.com/bchcalc/bchcalc/internal/ring"
	"github.com/bchcalc/bchcalc/internal/zero"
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
		return fmt.Sprintf("undecided: the residual %v vanishes at the points tried, but no proof was found", m.Residual)
	}
	return fmt.Sprintf("false: the residual %v is %s", m.Residual, m.Witness)
}

// Compare returns nil if left and right are proved equal wherever both are defined,
// and a *Mismatch otherwise.
func Compare(left, right Expr) error {
	residual := left.Sub(right)
	switch result := zero.Test(ring.Poly(residual)); result.Verdict {
	case zero.Zero:
		return nil
	case zero.NotZero:
		return &Mismatch{residual, witness(result)}
	}
	return &Mismatch{Residual: residual}
}

func witness(result zero.Result) string {
	text := new(big.Float).SetRat(result.Value).Text('g', 10)
	values := make([]string, len(result.Point))
	for i, v := range result.Point {
		values[i] = render.String(v.Of.Poly()) + " = " + v.Is.String()
	}
	if len(values) > 0 {
		text += " at " + strings.Join(values, ", ")
	}
	if result.Dim != ring.AnyDim {
		text += fmt.Sprintf(", in dimension %d", result.Dim)
	}
	return text
}
