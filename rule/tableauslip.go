package rule

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Slip is a mistake in the entries of a tableau.
type Slip struct {
	// Description names the mistake and what mends it.
	Description string
	// Row counts from 1, and the row after the last stage holds the weights.
	// Columns holds those of the wrong entries. It is empty if the digits tell only the row.
	Row     int
	Columns []int
	// Order is that of the mended tableau, or 0 if the digits cannot tell it.
	Order int
}

// repair adds an amount to one entry. It may take it from a second of the same row, which then keeps its sum.
type repair struct {
	entries []int // indices of numbers
	amount  digits.Number
	reached int // the highest order at which nothing fails then
}

// slipSearch tries each entry as the wrong one. The failing conditions give its value, and the next ones test it.
type slipSearch struct {
	*roundedTableau
	tableau *Tableau
	given   *digits.Judge
}

// findings holds the repairs that reach the highest order, from this one.
type findings struct {
	slipSearch
	from    int
	repairs []repair
}

// verdict lets entries be rougher than they look, unless one wrong entry is all that makes them so.
func (s slipSearch) verdict() (digits.Verdict, findings) {
	// A smaller excess may be the noise of a computation, which some entry mends by chance.
	const plainExcess = 4
	verdict, strict := s.given.Order(), s.given.Strictly()
	if verdict.Reached > strict.Reached && s.given.Excess(verdict.Reached) > plainExcess {
		found := s.find(strict.Reached)
		isRounding := func(r repair) bool { return r.size() <= s.numbers[r.entries[0]].Uncertainty }
		isMended := found.repairs != nil && found.repairs[0].reached >= verdict.Reached
		if isMended && !slices.ContainsFunc(found.repairs, isRounding) {
			return strict, found
		}
	}
	if verdict.Reached > strict.Reached || !verdict.Fails {
		return verdict, findings{}
	}
	return verdict, s.find(verdict.Reached)
}

func (r repair) size() float64 { return cmplx.Abs(r.amount.Value.Rough()) }

// find takes the order that the tableau has as it stands.
func (s slipSearch) find(order int) findings {
	found := findings{slipSearch: s, from: order}
	if s.hasParameters || !s.family.isSearchable(s.roundedTableau) || order >= min(s.ceiling, s.highest) {
		return found
	}
	for k := range s.cells {
		found.try(k)
	}
	for k := 0; k < len(s.cells) && s.stages <= fewStages; k++ {
		for other := k + 1; other < len(s.cells) && s.cells[other].row == s.cells[k].row; other++ {
			found.try(k, other)
		}
	}
	return found
}

// try keeps the repair of these entries if none is better. A pair must reach further than a single entry.
func (f *findings) try(entries ...int) {
	r := f.mend(entries, f.from)
	if r.reached == f.from {
		return
	}
	switch {
	case f.repairs == nil || r.reached > f.repairs[0].reached:
		f.repairs = []repair{r}
	case r.reached == f.repairs[0].reached && len(entries) == len(f.repairs[0].entries):
		f.repairs = append(f.repairs, r)
	}
}

// shares are the changes of the entries of a repair, for a unit of its amount.
var shares = []float64{1, -1}

func (s slipSearch) moved(entries []int, amount digits.Number) *digits.Judge {
	numbers := slices.Clone(s.numbers)
	for i, k := range entries {
		numbers[k].Value = numbers[k].Value.Add(amount.Value.Times(shares[i]))
		if !amount.IsExact() {
			numbers[k].Uncertainty += amount.Uncertainty
		}
	}
	return s.judge(numbers, nil)
}

// mend fits the amount to one more order after another, for as long as that meets all their conditions.
func (s slipSearch) mend(entries []int, order int) repair {
	// A slip explains most of the residuals even to first order.
	const leastShare = 0.5
	r, direction := repair{entries: entries, reached: order}, make([]complex128, len(s.cells))
	for i, k := range entries {
		direction[k] = complex(shares[i], 0)
	}
	if _, share := s.given.Fit(direction, order+1); !(share > leastShare) {
		return r
	}
	moved := func(amount dd.Complex) *digits.Judge { return s.moved(entries, digits.Number{Value: amount}) }
	for through := order + 1; through <= min(s.ceiling, s.highest); through++ {
		amount, ok := digits.Solve(moved, direction, r.amount.Value, through)
		if !ok || !s.keepsNode(repair{entries: entries, amount: amount}) || !moved(amount.Value).Holds(through) {
			break
		}
		r.amount, r.reached = amount, through
	}
	return r
}

// missedNode returns by how much the row of a repair exceeds its node, if it has one and the repair changes its sum.
func (s slipSearch) missedNode(r repair) (miss digits.Number, ok bool) {
	row := s.cells[r.entries[0]].row
	if row >= len(s.tableau.nodes) || len(r.entries) > 1 {
		return miss, false
	}
	e := s.tableau.missOfNode(row)
	miss.Value, ok = digits.ValueOf(e.value)
	miss.Uncertainty = e.slack
	return miss, ok
}

// keepsNode reports whether the mended row sums to its node.
func (s slipSearch) keepsNode(r repair) bool {
	miss, hasNode := s.missedNode(r)
	left := cmplx.Abs(miss.Value.Add(r.amount.Value).Rough())
	return !hasNode || left <= miss.Uncertainty+r.amount.Uncertainty+digits.Finest
}

// isEvident tells a slip from a coincidence: one free number can meet one condition in any tableau, and by luck two.
func (f findings) isEvident(r repair) bool {
	// Four conditions belong to this order alone.
	const richOrder, smallChange = 4, 0.01
	miss, hasNode := f.missedNode(r)
	isSmall := r.size() < smallChange*cmplx.Abs(f.numbers[r.entries[0]].Value.Rough())
	switch {
	case f.from == 0 || hasNode && cmplx.Abs(miss.Value.Rough()) > miss.Uncertainty:
		return true
	case r.reached >= f.from+2:
		return true
	}
	return r.reached >= richOrder && (isSmall || f.isPlain(r))
}

// corrected returns one entry of a repair as typed and as it should be, and any slip of the hand that explains it.
func (s slipSearch) corrected(r repair, i int) (typed, right, why string) {
	given, at := s.numbers[r.entries[i]], s.cells[r.entries[i]]
	value := digits.Number{Value: given.Value.Add(r.amount.Value.Times(shares[i])), Uncertainty: r.amount.Uncertainty}
	typed = cmp.Or(s.tableau.typed[at.row][at.column], given.String())
	if right, _, why = digits.Explain(typed, value); why == "" || len(r.entries) > 1 {
		return typed, value.String(), ""
	}
	return typed, right, why
}

// isPlain reports whether a slip of the hand explains a repair. Near the last place some edit always fits.
func (s slipSearch) isPlain(r repair) bool {
	const farAbove = 100
	_, _, why := s.corrected(r, 0)
	return why != "" && r.size() > farAbove*r.amount.Uncertainty
}

// slip names the entry if one repair stands out, and else the row if all the repairs share it.
func (f findings) slip() *Slip {
	repairs := f.repairs
	if !slices.ContainsFunc(repairs, f.isEvident) {
		return nil
	}
	// Order 2 asks only for the sum of a row, which each of its entries can mend.
	plain := slices.DeleteFunc(slices.Clone(repairs), func(r repair) bool { return !f.isPlain(r) })
	if len(plain) == 1 && plain[0].reached > 2 {
		repairs = plain
	}
	r := repairs[0]
	row := f.cells[r.entries[0]].row
	if slices.ContainsFunc(repairs, func(other repair) bool { return f.cells[other.entries[0]].row != row }) {
		return nil
	}
	slip := &Slip{Row: row + 1, Description: "there is a wrong entry in " + f.rowName(row)}
	if len(repairs) > 1 {
		return slip
	}
	slip.Description = f.describe(r)
	slip.Columns = list.Map(r.entries, func(k int) int { return f.cells[k].column + 1 })
	if mended := f.moved(r.entries, r.amount).Strictly(); !mended.TooFew {
		slip.Order = mended.Order
	}
	return slip
}

func (s slipSearch) rowName(row int) string {
	if row < s.stages {
		return fmt.Sprint("row ", row+1)
	}
	return s.family.lastRow(s.tableau)
}

func (s slipSearch) describe(r repair) string {
	var parts []string
	for i, k := range r.entries {
		typed, right, why := s.corrected(r, i)
		part := fmt.Sprintf("entry %d, %s, should be %s", s.cells[k].column+1, typed, right)
		if why != "" {
			part += ": " + why
		}
		parts = append(parts, part)
	}
	return fmt.Sprintf("in %s, %s", s.rowName(s.cells[r.entries[0]].row), strings.Join(parts, ", and "))
}
