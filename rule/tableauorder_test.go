package rule

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

var publishedOrders = map[string]int{
	"ralston": 2, "kutta3": 3, "ssprk3": 3, "radau3": 3, "bs3": 3, "rk4": 4, "rk38": 4, "gauss4": 4, "fehlberg45": 4,
	"cash-karp": 5, "dopri5": 5, "verner6": 6, "gauss6.txt": 6, "gauss8.txt": 8, "dop853.txt": 8,
}

func publishedNames() []string { return slices.Sorted(maps.Keys(publishedOrders)) }

func publishedText(name string) string {
	if strings.HasSuffix(name, ".txt") {
		return string(testkit.Must(os.ReadFile("testdata/" + name)))
	}
	return tableaux[name]
}

// printedTableau holds the rows of A and then b, as a program would print them.
type printedTableau [][]string

func printTableau(name string, format byte, precision int) (rows printedTableau) {
	tableau := testkit.Must(ParseTableau(publishedText(name)))
	defer ring.Begin().End(nil)
	tableau.pin.Hold()
	for _, row := range tableau.rows {
		var texts []string
		for _, entry := range row {
			value, _ := zero.Approximate(entry)
			texts = append(texts, new(big.Float).SetPrec(200).SetRat(value).Text(format, precision))
		}
		rows = append(rows, texts)
	}
	return rows
}

func (p printedTableau) String() string {
	var rows []string
	for _, row := range p {
		rows = append(rows, "["+strings.Join(row, ", ")+"]")
	}
	return fmt.Sprintf("A = [%s]\nb = %s", strings.Join(rows[:len(p)-1], ",\n"), rows[len(p)-1])
}

// add changes an entry, and keeps its places.
func (p printedTableau) add(row, column int, change float64) {
	_, fraction, _ := strings.Cut(p[row][column], ".")
	value, _ := new(big.Rat).SetString(p[row][column])
	p[row][column] = value.Add(value, new(big.Rat).SetFloat64(change)).FloatString(len(fraction))
}

func auditOf(t *testing.T, text string) Accuracy {
	return testkit.Must(testkit.Must(ParseTableau(text)).Order(t.Context()))
}

func TestPublishedTableauxHaveTheirOrdersAndNoSlip(t *testing.T) {
	embedded := map[string]int{"bs3": 2, "fehlberg45": 5, "cash-karp": 4, "dopri5": 4, "verner6": 5}
	for _, name := range slices.Concat(TableauNames(), []string{"gauss6.txt", "gauss8.txt", "dop853.txt"}) {
		tableau := testkit.Must(ParseTableau(publishedText(name)))
		a := testkit.Must(tableau.Order(t.Context()))
		testkit.Equal(t, name, nil, a.Slip)
		testkit.Equal(t, name, nil, tableau.Warnings())
		if order, ok := publishedOrders[name]; ok {
			testkit.Equal(t, name, order, a.Order)
		}
		if order, ok := embedded[name]; ok {
			a := testkit.Must(tableau.Embedded().Order(t.Context()))
			testkit.Equal(t, name+", embedded", order, a.Order)
			testkit.Equal(t, name+", embedded", nil, a.Slip)
		}
	}
}

func TestRoundingNeverChangesTheOrderOfATableau(outer *testing.T) {
	testkit.Property(outer, 80, func(t *rapid.T) {
		name, format := testkit.Pick(t, publishedNames()...), testkit.Pick[byte](t, 'e', 'f', 'g')
		digits := testkit.Pick(t, 4, 5, 6, rapid.IntRange(7, 17).Draw(t, "digits"))
		precision, order := digits, publishedOrders[name]
		if format == 'e' {
			precision--
		}
		a := auditOf(outer, printTableau(name, format, precision).String())
		isBracketed := digits < 11 && a.Order <= order && (a.AtMost == 0 || a.AtMost >= order)
		if a.Slip != nil || a.TooFewDigits && !isBracketed || !a.TooFewDigits && a.Order != order {
			t.Fatalf("%s with %d digits in %%%c: %+v, %+v", name, digits, format, a, a.Slip)
		}
	})
}

// residualsOf evaluates the conditions through an order exactly, with none of the judge's derivatives.
func residualsOf(t *testing.T, p printedTableau, order int) (residuals []*big.Rat) {
	tableau := testkit.Must(ParseTableau(p.String()))
	defer ring.Begin().End(nil)
	conditions := tableau.exactConditions(t.Context(), newForest())
	for nodes := 1; nodes <= order; nodes++ {
		for _, residual := range conditions.of(nodes) {
			value, _ := zero.Approximate(residual)
			residuals = append(residuals, value)
		}
	}
	return residuals
}

// The effect of rounding on a condition is the sum over the entries of what a unit in the last place does to it.
func TestASlipOfTenTimesTheRoundingLowersTheOrder(outer *testing.T) {
	const checkedOrder = 4
	testkit.Property(outer, 36, func(t *rapid.T) {
		name, places := testkit.Pick(t, publishedNames()...), rapid.IntRange(4, 17).Draw(t, "places")
		order, p := publishedOrders[name], printTableau(name, 'f', places)
		base := residualsOf(outer, p, min(order, checkedOrder))
		effects, slopes := make([]float64, len(base)), map[cell][]float64{}
		var cells []cell
		for i, row := range p {
			for j, text := range row {
				value, _ := new(big.Rat).SetString(text)
				size, _ := value.Float64()
				if size == 0 {
					continue
				}
				cells = append(cells, cell{i, j})
				unit := math.Pow10(-places)
				p.add(i, j, unit)
				for k, moved := range residualsOf(outer, p, min(order, checkedOrder)) {
					change, _ := new(big.Rat).Sub(moved, base[k]).Float64()
					slope := math.Abs(change) / unit
					slopes[cell{i, j}] = append(slopes[cell{i, j}], slope)
					effects[k] += slope * max(unit, math.Abs(size)*0x1p-51) // a float64 has 16 digits
				}
				row[j] = text
			}
		}
		at, slip := testkit.Pick(t, cells...), math.Inf(1)
		for k, slope := range slopes[at] {
			slip = min(slip, 10*effects[k]/slope)
		}
		if !(slip < 0.1) {
			t.Skip("the low orders hardly depend on this entry")
		}
		p.add(at.row, at.column, testkit.Pick(t, -slip, slip))
		a := auditOf(outer, p.String())
		if a.Order >= order || a.TooFewDigits && (a.AtMost == 0 || a.AtMost >= order) {
			t.Fatalf("%s in %d places, with %g more at %v: order %d, at most %d", name, places, slip, at, a.Order, a.AtMost)
		}
	})
}

func TestAWrongDigitOfATableauIsLocated(outer *testing.T) {
	testkit.Property(outer, 40, func(t *rapid.T) {
		name := testkit.Pick(t, "rk38", "gauss4", "cash-karp", "dopri5", "gauss6.txt", "dop853.txt")
		p := printTableau(name, 'f', 16)
		row := rapid.IntRange(1, len(p)-1).Draw(t, "row")
		column := rapid.IntRange(0, row-1).Draw(t, "column")
		right := p[row][column]
		at := strings.Index(right, ".") + rapid.IntRange(2, 8).Draw(t, "place")
		digit := '0' + (right[at]-'0'+byte(rapid.IntRange(1, 9).Draw(t, "change")))%10
		p[row][column] = right[:at] + string(digit) + right[at+1:]
		slip := auditOf(outer, p.String()).Slip
		if slip == nil {
			t.Fatalf("%s with %s for %s has no slip", name, p[row][column], right)
		}
		testkit.Equal(t, slip.Description, []int{row + 1, column + 1}, append([]int{slip.Row}, slip.Columns...))
		testkit.Equal(t, slip.Description, publishedOrders[name], slip.Order)
	})
}

// The first conditions that a₄₃ spoils hold it only squared.
func TestASlipAtADoubleRoot(t *testing.T) {
	p := printTableau("dop853.txt", 'f', 16)
	p.add(3, 2, -0.08)
	slip := auditOf(t, p.String()).Slip
	if slip == nil {
		t.Fatal("no slip")
	}
	testkit.Equal(t, slip.Description, []int{4, 3}, append([]int{slip.Row}, slip.Columns...))
}

func TestASlipThatKeepsTheSumOfItsRow(t *testing.T) {
	p := printTableau("dopri5", 'f', 6)
	p.add(5, 0, 0.001)
	p.add(5, 1, -0.001)
	a := auditOf(t, p.String())
	testkit.Equal(t, "order", 2, a.Order)
	testkit.Equal(t, "too few digits", false, a.TooFewDigits)
	testkit.Equal(t, "place", []int{6, 1, 2}, append([]int{a.Slip.Row}, a.Slip.Columns...))
}

func TestSlipsInFractions(t *testing.T) {
	asInC := strings.NewReplacer("19372/6561", "19372.0/6561.0", "64448/6561", "64548.0/6561.0")
	for _, c := range []struct {
		text, says    string
		order, mended int
	}{
		{
			asInC.Replace(tableaux["dopri5"]),
			"in row 5, entry 3, 64548.0/6561.0, should be 64448.0/6561.0: one digit is wrong", 1, 5,
		},
		{
			strings.Replace(tableaux["dopri5"], "-355/33", "355/33", 1),
			"in row 6, entry 2, 355/33, should be -355/33: the sign is wrong", 1, 5,
		},
		{
			strings.Replace(tableaux["rk4"], "| 0 1/2", "| 1/2 0", 1),
			"in row 3, entry 1, 1/2, should be 0, and entry 2, 0, should be 1/2", 2, 4,
		},
		{
			strings.Replace(tableaux["rk4"], "1/3 1/6", "1/3 1/8", 1),
			"in the weights, entry 4, 1/8, should be 1/6: one digit is wrong", 0, 4,
		},
		{
			strings.Replace(tableaux["dopri5"], "44/45 -56/15", "43/45 -57/15", 1),
			"there is a wrong entry in row 4", 1, 0,
		},
	} {
		a := auditOf(t, c.text)
		if a.Slip == nil {
			t.Fatalf("no slip, where %s", c.says)
		}
		testkit.Equal(t, "slip", c.says, a.Slip.Description)
		testkit.Equal(t, c.says, []int{c.order, c.mended, 0}, []int{a.Order, a.Slip.Order, a.Digits})
	}
}

func TestNoOrderExceedsWhatTheStagesAllow(t *testing.T) {
	a := auditOf(t, printTableau("gauss8.txt", 'g', 4).String())
	testkit.Equal(t, "Gauss's four stages", 8, max(a.Order, a.AtMost))
}

func TestShortDecimalsAreExactWhereThatFits(t *testing.T) {
	exact := auditOf(t, "A = [[0,0,0],[0.5,0,0],[0,0.75,0]]\nb = [2.0/9.0, 1.0/3.0, 4.0/9.0]")
	testkit.Equal(t, "Ralston's third order", []int{3, 0}, []int{exact.Order, exact.Digits})
	exact = auditOf(t, "A = [[0,0],[1.6,0]]\nb = [0.6875, 0.3125]")
	testkit.Equal(t, "sixteenths", []int{2, 0}, []int{exact.Order, exact.Digits})
	rounded := auditOf(t, "A = [[0,0],[0.667,0]]\nb = [0.25, 0.75]")
	testkit.Equal(t, "Ralston in three digits", []int{2, 3}, []int{rounded.Order, rounded.Digits})
}

// The weights sum to 1 − 1/(3·10⁹·(3·10⁹ + 1)), which is 1 − 1.1·10⁻¹⁹.
func TestARatioOfLongIntegersMayBeRounded(t *testing.T) {
	const weights = "b = [1/3000000001, 2999999999/3000000000]\n"
	a := auditOf(t, weights+"A = [[0,0],[1500000000/2999999999,0]]")
	testkit.Equal(t, "with b·c = 1/2", []int{2, 18}, []int{a.Order, a.Digits})
	testkit.Equal(t, "residual", "1.1e-19", fmt.Sprintf("%.2g", a.Residual))
	// Here b·c misses 1/2 by 1/(6·10⁹), which float64 sees.
	a = auditOf(t, weights+"A = [[0,0],[1/2,0]]")
	testkit.Equal(t, "with c = 1/2", []int{1, 18}, []int{a.Order, a.Digits})
	testkit.Equal(t, "what fails", "-1/6000000000", a.Failing[0].Coefficient.String())
}

func TestParametersBesideDecimals(t *testing.T) {
	a := auditOf(t, "A = [[0,0,0],[0.6667,0,0],[0.6667-w,w,0]]\nb = [0.25, 0.375, 0.375]")
	testkit.Equal(t, "order", 2, a.Order)
	testkit.Equal(t, "what fails", []string{"F'(F'(F))"}, []string{a.Failing[len(a.Failing)-1].Tree})
}
