package syntax_test

import (
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestPlainNumbersAreExactAndInLowestTerms(t *testing.T) {
	Property(t, 1000, func(t *rapid.T) {
		text := rapid.StringMatching(`[0-9]{1,6}(\.[0-9]{0,18}[025])?([eE][-+]?[0-2]?[0-9])?`).Draw(t, "text")
		want, _ := new(big.Rat).SetString(text)
		if got := syntax.PlainNumber(text, fault.Place{}).Value; fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: want %v, got %v", text, want, got)
		}
	})
}
