package bridge_test

import (
	"reflect"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	. "github.com/bchcalc/bchcalc/internal/dev/testkit"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

func TestAnExprIsOneHandle(t *testing.T) {
	expr := reflect.TypeFor[algebra.Expr]()
	Equal(t, "layout", true, expr.NumField() == 1 && expr.Field(0).Type == reflect.TypeFor[ring.Handle]())
	Equal(t, "round trip", "2*a", bridge.Expr(bridge.Poly(Must(algebra.Parse("a"))).Scale(ring.Integer(2))).String())
}
