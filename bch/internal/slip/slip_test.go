package slip

import (
	"math/cmplx"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestAWrongSignIsFoundWhereverItStands(t *testing.T) {
	defer ring.Begin().End(nil)
	ctx, terms := t.Context(), []string{"A", "B"}
	Property(t, 12, func(t *rapid.T) {
		stages := Must(Must(scheme.Parse("blanes-moan4")).Stages(terms))
		right := words.Stages(stages, terms)
		wrong := slices.Clone(right)
		at := rapid.IntRange(0, len(wrong)-1).Draw(t, "stage")
		wrong[at].Weight = wrong[at].Weight.Times(-1)
		found := Find(ctx, wrong, terms, 0, 4)
		if found == nil {
			t.Fatalf("no slip at stage %d", at)
		}
		Equal(t, found.Description, 4, found.Order)
		Equal(t, found.Description+" mends the weight", true, cmplx.Abs(found.Stages[at].Weight.Sub(right[at].Weight).Rough()) < 1e-12)
	})
}
