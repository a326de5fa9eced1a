package verify_test

import (
	"context"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/verify"
)

func TestEveryKindShadowsAsPredicted(t *testing.T) {
	Property(t, 24, func(t *rapid.T) {
		settings := bracket.Set(fmt.Sprint("a=", Pick(t, 0.5, 1, 1.5)))
		system := Pick(t,
			Must(bracket.NewFields([]string{"A: x' = y", "B: y' = a*(1-x^2)*y - x"}, settings)),
			Must(bracket.NewFields([]string{"A: x' = y; y' = z", "B: z' = -a*z - x*y + 1"}, settings)),
			Must(bracket.NewPoisson([]string{"{u,v} = -w; {v,w} = -u; {w,u} = -v"}, []string{"A=a*u^2", "B=v^2/3+w"}, settings)),
			Must(bracket.NewOperators([]string{"A=Z0 Z1 + Y1 Y2", "B=a*X0 + X1 + Z2"}, settings)))
		name := Pick(t, "lie", "strang", "ruth3", "yoshida4")
		checks := Must(verify.Run(context.Background(), system, Must(scheme.Parse(name)), verify.Options{})).Checks
		want := map[string]float64{"lie": 2, "strang": 4, "ruth3": 4, "yoshida4": 6}[name]
		Equal(t, "predicted", want, checks[1].Predicted)
		for _, c := range checks {
			Equal(t, c.Name+": "+c.Reason, verify.Pass, c.Status)
		}
	})
}
