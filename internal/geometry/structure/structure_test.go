package structure_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestEachBracketIsALieBracket(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 60, func(t *rapid.T) {
		terms := func(format string, factors ...string) (list []string) {
			for _, name := range []string{"A", "B", "C"} {
				list = append(list, fmt.Sprintf(format, name, Sum(t, 2, factors...)))
			}
			return list
		}
		for _, system := range []*bracket.System{
			Must(bracket.New(terms("%s=%s", "x", "p", "s", "f(x)"), bracket.Dim(1))),
			Must(bracket.NewFields(terms("%s: u' = v; v' = %s", "u", "v", "sin(u)"))),
			Must(bracket.NewPoisson([]string{"{a,b}=c; {b,c}=a; {c,a}=b"}, terms("%s=%s", "a", "b", "c"))),
			Must(bracket.NewOperators([]string{"A=X0+Z1 Y0", "B=" + Pick(t, "Z0", "Y1 X0"), "C=" + Pick(t, "X1", "Y0+Z0 Z1")})),
		} {
			lie := splitting.StructureOf(system).Bracket
			a, b, c := bridge.Poly(system.Terms()[0].Expr), bridge.Poly(system.Terms()[1].Expr), bridge.Poly(system.Terms()[2].Expr)
			Equal(t, "antisymmetry", true, lie(a, b).Add(lie(b, a)).IsZero())
			Equal(t, "Jacobi", true, ring.Sum(lie(a, lie(b, c)), lie(b, lie(c, a)), lie(c, lie(a, b))).IsZero())
		}
	})
}
