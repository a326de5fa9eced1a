package bracket

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// ladderString matches a product of fermion operators as OpenFermion prints it: [2^ 0] is a†₂ a₀.
var ladderString = pattern.New(`\[(\s*\d{1,4}\^?(?:\s+\d{1,4}\^?)*)\s*\]\s*(?:[-+\n]|$|\)\s*(?:[-+\n]|$))`)

var anyLadder = pattern.New(`\[[\d\s^]*\]`)

// jordanWigner writes each product of fermion operators in Pauli matrices: a_j = Z_0 ⋯ Z_(j−1) (X_j + iY_j)/2.
func jordanWigner(text string) string {
	text = unweightedString().ReplaceAllString(text, "${1}1[")
	return anyLadder().ReplaceAllStringFunc(text, func(product string) string {
		var formula strings.Builder
		formula.WriteString("*1")
		for operator := range strings.FieldsSeq(product[1 : len(product)-1]) {
			digits, creates := strings.CutSuffix(operator, "^")
			mode, err := strconv.Atoi(digits)
			if err != nil || mode > 9999 {
				fault.Raisef("%s in %s is no fermion operator: write the mode, and ^ after one that creates", operator, product)
			}
			sign := "+"
			if creates {
				sign = "-"
			}
			fmt.Fprintf(&formula, "*((X%d %s sqrt(-1)*Y%[1]d)/2", mode, sign)
			for below := range mode {
				fmt.Fprintf(&formula, "*Z%d", below)
			}
			formula.WriteString(")")
		}
		return formula.String()
	})
}

// holdsFermions reports whether a text is in OpenFermion's notation for them.
func holdsFermions(text string) bool {
	return ladderString().MatchString(text) && !calledLetter().MatchString(text) && !sparseEntry().MatchString(text) && !strings.ContainsAny(text, `'"`)
}
