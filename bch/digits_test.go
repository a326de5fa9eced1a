package bch_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/bridge"
	numeric "github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// printed returns the terms of a named scheme on A and B, and its weights as a program would print them.
func printed(name string, format byte, digits int) (terms, weights []string) {
	for _, s := range Must(Must(scheme.Parse(name)).Stages([]string{"A", "B"})) {
		text := func(p ring.Poly) string {
			value, _ := zero.Approximate(p)
			return new(big.Float).SetPrec(200).SetRat(value).Text(format, digits)
		}
		re, im := bridge.Poly(s.Weight).Parts()
		weight := text(re)
		if !im.IsZero() {
			weight += "+" + text(im) + "i"
		}
		terms, weights = append(terms, s.Term), append(weights, weight)
	}
	return terms, weights
}

func stageList(terms, weights []string) (list string) {
	for i := range terms {
		list += fmt.Sprintf("%s(%s) ", terms[i], weights[i])
	}
	return list
}

func TestRoundingNeverChangesAnOrder(t *testing.T) {
	catalogue := slices.DeleteFunc(scheme.Catalogue(), func(e scheme.Entry) bool { return len(e.Terms) == 3 })
	Property(t, 400, func(t *rapid.T) {
		entry, format := Pick(t, catalogue...), Pick[byte](t, 'e', 'f', 'g')
		digits := Pick(t, 4, 4, 5, 5, 6, 7, 8, rapid.IntRange(9, 25).Draw(t, "digits"))
		if entry.Name == "suzuki8" {
			digits = max(digits, 6) // fewer are left to TestALongRoughSchemeGetsNoFalseOrder
		}
		precision := digits
		if format == 'e' {
			precision--
		}
		a := audit(stageList(printed(entry.Name, format, precision)), "A", "B")
		got := Must(a.Order(ctx))
		switch {
		case got.TooFewDigits && (digits > 9 || got.Order > entry.Order || 0 < got.AtMost && got.AtMost < entry.Order):
			t.Fatalf("%s with %d digits: between %d and %d", entry.Name, digits, got.Order, got.AtMost)
		case !got.TooFewDigits && got.Order != entry.Order:
			t.Fatalf("%s with %d digits in %%%c has order %d", entry.Name, digits, format, got.Order)
		}
		if orders := Must(a.GeneralisedOrder(ctx, "B")); entry.GeneralisedOrder != nil && (orders != nil || digits > 12) {
			Equal(t, fmt.Sprint(entry.Name, " with ", digits), entry.GeneralisedOrder, orders)
		}
	})
}

// With 251 stages and four places no degree plainly fails, so an audit searches all 19, which takes many seconds.
// A judge that stops sooner meets the same case.
func TestALongRoughSchemeGetsNoFalseOrder(t *testing.T) {
	const order, highest = 8, 12
	for _, format := range []byte{'f', 'g'} {
		for _, digits := range []int{4, 5} {
			a := audit(stageList(printed("suzuki8", format, digits)), "A", "B")
			got := numeric.NewJudge(ctx, numeric.Stages(a.Stages, a.Terms), len(a.Terms), highest).Order()
			if got.Order > order || 0 < got.AtMost && got.AtMost < order || !got.TooFew && got.Order != order {
				t.Errorf("with %d digits in %%%c: %+v", digits, format, got)
			}
		}
	}
}

func TestAChangedDigitIsCaughtAndLocated(t *testing.T) {
	catalogue := slices.DeleteFunc(scheme.Catalogue(), func(e scheme.Entry) bool { return e.Order < 3 || e.Order > 8 || strings.Contains(e.Name, "suzuki8") })
	Property(t, 60, func(t *rapid.T) {
		entry, places := Pick(t, catalogue...), rapid.IntRange(8, 20).Draw(t, "places")
		terms, weights := printed(entry.Name, 'f', places)
		i := rapid.IntRange(0, len(weights)-1).Draw(t, "stage")
		right := weights[i]
		if strings.HasSuffix(right, "i") || len(terms[i]) > 1 {
			return
		}
		if places > 12 && !slices.Contains([]string{"yoshida4", "kahan-li6", "suzuki4", "mclachlan4"}, entry.Name) {
			return // the catalogue has no more digits to print
		}
		at := strings.Index(right, ".") + rapid.IntRange(1, places-4).Draw(t, "place")
		weights[i] = right[:at] + string('0'+(right[at]-'0'+byte(rapid.IntRange(1, 9).Draw(t, "change")))%10) + right[at+1:]
		a := audit(stageList(terms, weights), "A", "B")
		if got := Must(a.Order(ctx)); got.Order >= entry.Order {
			t.Fatalf("%s keeps its order with %s for %s", entry.Name, weights[i], right)
		}
		slip := Must(a.FindSlip(ctx, entry.Order))
		if slip == nil || !strings.Contains(slip.Description, fmt.Sprintf("(stage %d)", i+1)) || !strings.Contains(slip.Description, "should be "+strings.TrimRight(right, "0.")) {
			t.Fatalf("%s with %s for %s in stage %d: %+v", entry.Name, weights[i], right, i+1, slip)
		}
	})
}

func TestSlips(t *testing.T) {
	const w1, w2, w3, w0 = "strang(-1.17767998417887) ", "strang(0.235573213359357) ", "strang(0.784513610477560) ", "strang(1.31518632068391) "
	for _, c := range []struct {
		scheme, says string
		order        int
	}{
		{w0 + w1 + w2 + w3 + w2 + w1 + w0, "from the centre outwards", 6},
		{w1 + w2 + w3 + w0 + w3 + w2 + w1, "from the centre outwards", 6},
		{w2 + w3 + w1 + w0 + w1 + w3 + w2, "are exchanged", 6},
		{w3 + w2 + w1 + w0 + w1 + w3, "missing: the sixth weight should be 0.2355732133593", 6},
		{w3 + w2 + "strang(1.17767998417887) " + w0 + "strang(1.17767998417887) " + w2 + w3, "the sign is wrong", 6},
		{"B(2/3) A(7/24) B(-2/3) A(3/4) B A(-1/24)", "are swapped", 3},
		{"B(1.351207191959658) A(0.675603595979829) B(-1.702414383919316) A(-0.175603595979829) B(1.351207191959658) A(0.5)", "are swapped", 4},
		{"A(7/24) B(2/3) A(3/4) B(-2/3) A(-1/24)", "B(1) should be stage 6", 3},
		{"A(7/24) B(2/3) A(17/24) B", "B(-2/3) should stand within stage 3, between A(3/4) and A(-1/24)", 3},
		{"A(5/24) B(2/3) A(3/4) B(-2/3) A(-1/24) B", "5/24, should be 7/24", 3},
		{"A(0.5) B(1.002) A(0.5)", "1.002, should be 1", 2},
	} {
		slip := Must(audit(c.scheme, "A", "B").FindSlip(ctx, c.order))
		if slip == nil || !strings.Contains(slip.Description, c.says) || slip.Order != c.order {
			t.Errorf("%s: got %+v, want %q", c.scheme, slip, c.says)
		}
	}
	for _, sound := range []string{"A(1/6) B(1/2) A(2/3) B(1/2) A(1/6)", "A(0.25) B(0.5) A(0.5) B(0.5) A(0.25)", "A(0.2113248654) B(0.5) A(0.5773502692) B(0.5) A(0.2113248654)"} {
		Equal(t, sound, nil, Must(audit(sound, "A", "B").FindSlip(ctx, 0)))
	}
}

func TestPublishedRecordsHaveTheirOrders(t *testing.T) {
	for _, r := range Records(t).Records {
		a := bch.Audit{Stages: Must(Must(scheme.Parse(r.Stages, "I=sqrt(-1)")).Stages([]string{"A", "B"}))}
		accuracy := Must(a.Order(ctx))
		Equal(t, r.Name, r.Order, accuracy.Order)
		if r.EffectiveOrder > 0 {
			Equal(t, r.Name+", effective", r.EffectiveOrder, Must(a.Processor(ctx, accuracy)).Order)
		}
	}
}

// With A outermost, Takahashi and Imada's processor is ±h²[A,B]/24, and Chin's scheme has order 4 with no processor.
func TestCommutatorStages(t *testing.T) {
	kernel := audit("A(1/2) B(1/2) [B,[B,A]](-1/24) B(1/2) A(1/2)", "A", "B")
	processor := Must(kernel.Processor(ctx, Must(kernel.Order(ctx))))
	Equal(t, "effective order", 4, processor.Order)
	Equal(t, "bracket", "[A,B]", processor.Terms[0].Bracket)
	Equal(t, "size", "1/576", Must(processor.Terms[0].Coefficient.Mul(processor.Terms[0].Coefficient)).String())

	chin := audit("B(1/6) A(1/2) B(1/3) [B,[B,A]](-1/72) B(1/3) A(1/2) B(1/6)", "A", "B")
	Equal(t, "Chin", 4, Must(chin.Order(ctx)).Order)
	Equal(t, "symmetric", true, bch.Symmetric(chin.Stages))
	strang := audit("strang", "A", "B")
	Equal(t, "Strang", nil, Must(strang.Processor(ctx, Must(strang.Order(ctx)))))
}

// Morales and others published 32 digits of their scheme with 35 Strang steps, of which about 28 are right.
func TestDigitsBeyondFloat64DoNotLowerAnOrder(t *testing.T) {
	inner := strings.Fields(`
		-0.28371232689144296279654621726493 0.046779504778147381605331000278223 0.36845892382797770619657504217539
		0.19186204094674514739760408197461 -0.53123134392680669702873064192428 -0.0081253242720827266680816105600661
		-0.16389450414378567860032917538393 0.18514766119291405032528647881 0.5383584694754681989174668806505
		-0.30583981835573485697292316732177 0.43199935609523301289295473774488 0.1510502301631786853020124612813
		-0.35051099204829676098801520498121 0.1032971125844291674511513007661 0.15043936943817152697371946806229
		0.12118469498650736511410491586846 0.10437742779547826358296681557444`)
	list := "strang(1-2*(" + strings.ReplaceAll(strings.Join(inner, "+"), "+-", "-") + "))"
	for _, w := range inner {
		list = fmt.Sprintf("strang(%s) %s strang(%[1]s)", w, list)
	}
	a := audit(list, "A", "B")
	a.OrderOnly = true
	got := Must(a.Order(ctx))
	Equal(t, "order", 10, got.Order)
	if got.Residual < 1e-28 || got.Residual > 1e-24 || got.Digits < 24 || got.Digits > 28 {
		t.Errorf("the residual is %g, with %d digits", got.Residual, got.Digits)
	}
}

func TestWhichWeightsAreRounded(t *testing.T) {
	for weight, isRounded := range map[string]bool{
		"1/3": false, "1.0/3.0": false, "19372.0/6561.0": false, "0.5": false, "0.125": false, "2^-40": false,
		"0.333": true, "0.1250": true, "1767732205903/4055673282236": true,
	} {
		Equal(t, weight, isRounded, audit("A("+weight+") B", "A", "B").Stages[0].Uncertainty > 0)
	}
}
