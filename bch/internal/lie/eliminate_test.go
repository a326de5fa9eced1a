package lie

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

// These are the examples in the comments on plan and eliminator.
func TestThePlanAndTheShiftOfAAZZ(t *testing.T) {
	ss := &shapes{anchored: true, known: map[string]*shape{}}
	p := ss.makePlan(t.Context(), ss.of([]int{2, 2}), 1)
	testkit.Equal(t, "children", 1, len(p.children))
	testkit.Equal(t, "letters a and az²", true, len(p.children[0].letters) == 2 && p.children[0].letters[1] == newLetter{0, 2})
	testkit.Equal(t, "the anchored word a·(az²)", []uint32{2}, p.children[0].source)

	f := modular.PairField(modular.Fields(2, big.NewInt(1)))
	values := []modular.Pair{{0, 0}, {f[0].P - 2, f[1].P - 2}, {1, 1}}
	ss.shift(f, values, 3, 2, 2)
	testkit.Equal(t, "u2² − u1²", []modular.Pair{{f[0].P - 1, f[1].P - 1}, {0, 0}, {1, 1}}, values)
}

func TestRanksNumberTheWordsOfAShape(t *testing.T) {
	for _, anchored := range []bool{false, true} {
		s := (&shapes{anchored: anchored, known: map[string]*shape{}}).of([]int{2, 3, 2})
		seen := map[int]bool{}
		s.words(func(word []uint8) { seen[min(s.rankOf(word), s.size)] = true })
		testkit.Equal(t, "distinct ranks below the size", true, len(seen) == s.size && !seen[s.size])
	}
}

// A member of a basis, multiplied out into words, must come back as itself alone.
func TestEachMemberHasOneCoordinate(t *testing.T) {
	testkit.Property(t, 60, func(rt *rapid.T) {
		request := Request{Expr: Letter(0), Letters: testkit.Pick(rt, 2, 3), Degree: rapid.IntRange(2, 7).Draw(rt, "degree"), Basis: testkit.Pick(rt, Lyndon, Hall, RightNormed)}
		table := Expand(t.Context(), request)
		var member func(index int) *Expr
		member = func(index int) *Expr {
			e, degree := table.Element(index)
			if degree == 1 {
				return Letter(index)
			}
			return Commutator(member(e.Left), member(e.Right))
		}
		first, end := table.Range(request.Degree)
		chosen := rapid.IntRange(first, end-1).Draw(rt, "member")
		request.Expr = member(chosen)
		Expand(t.Context(), request).Walk(first, end, func(e Element, c ring.Poly) {
			if e.Index == chosen != c.Equal(ring.Int(1)) || e.Index != chosen && !c.IsZero() {
				rt.Fatalf("member %d has a wrong coordinate at %d", chosen, e.Index)
			}
		})
	})
}
