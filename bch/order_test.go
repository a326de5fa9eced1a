package bch_test

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func audit(text string, terms ...string) bch.Audit {
	return bch.Audit{Stages: Must(Must(scheme.Parse(text)).Stages(terms)), Terms: terms}
}

type orderCase struct {
	Name, Scheme string
	Order        int
}

func TestGoldenOrders(t *testing.T) {
	for _, c := range Cases[orderCase](t, "orders.json") {
		Equal(t, c.Name, c.Order, Must(audit(c.Scheme, "A", "B").Order(ctx)).Order)
	}
}

func TestOrdersSurviveFewerDigits(t *testing.T) {
	for _, c := range Cases[orderCase](t, "orders.json") {
		for _, places := range []int{7, 10, 13} {
			if c.Name == "Yoshida 6, two digits exchanged" && places < 10 {
				continue // the exchanged digits are rounded away
			}
			rounded := regexp.MustCompile(`\d\.\d{8,}`).ReplaceAllStringFunc(c.Scheme, func(weight string) string {
				return strconv.FormatFloat(Must(strconv.ParseFloat(weight, 64)), 'f', places, 64)
			})
			Equal(t, fmt.Sprint(c.Name, places), c.Order, Must(audit(rounded, "A", "B").Order(ctx)).Order)
		}
	}
}

func TestEveryCatalogueSchemeHasItsPublishedOrder(t *testing.T) {
	for _, entry := range scheme.Catalogue() {
		t.Run(entry.Name, func(t *testing.T) {
			t.Parallel()
			terms := entry.Terms
			if terms == nil {
				terms = []string{"A", "B", "C"}
			}
			Equal(t, "order", entry.Order, Must(audit(entry.Name, terms...).Order(ctx)).Order)
			if entry.GeneralisedOrder != nil {
				Equal(t, "generalised", entry.GeneralisedOrder, Must(audit(entry.Name, "A", "B").GeneralisedOrder(ctx, "B")))
			}
		})
	}
}

func TestTolerance(t *testing.T) {
	a := audit("yoshida6", "A", "B")
	a.Tolerance = new(0.0)
	Equal(t, "with no tolerance", 2, Must(a.Order(ctx)).Order)
	Equal(t, "of exact weights", 0, Must(audit("yoshida4", "A", "B").Order(ctx)).Tolerance)
}

// The conditions and their minimum are McLachlan's (1995).
func TestTheTwoStageConditions(t *testing.T) {
	const text = "V(a) K(1/2) V(1-2a) K(1/2) V(a)"
	want := [][]bch.Condition{nil, nil, {{"[K,[K,V]]", Must(algebra.Parse("(6a-1)/24"))}, {"[[K,V],V]", Must(algebra.Parse("(6a^2-6a+1)/12"))}}}
	Equal(t, "conditions", want, Must(audit(text, "K", "V").Conditions(ctx, 3)))

	norm := func(a float64) float64 {
		s := Must(scheme.Parse(text, fmt.Sprint("a=", int64(a*1e12), "/10^12")))
		return Must(bch.Audit{Stages: Must(s.Stages([]string{"K", "V"}))}.Order(ctx)).Norm
	}
	low, high := 0.0, 0.5
	for range 50 {
		if middle := (low + high) / 2; norm(middle-1e-6) < norm(middle+1e-6) {
			high = middle
		} else {
			low = middle
		}
	}
	Equal(t, "least norm", 0.1931833275, low, cmpopts.EquateApprox(0, 1e-9))
	Equal(t, "mclachlan2", norm(low), Must(audit("mclachlan2", "A", "B").Order(ctx)).Norm, cmpopts.EquateApprox(1e-9, 0))
	Equal(t, "Strang's norm", math.Hypot(1.0/24, 1.0/12), Must(audit("strang", "A", "B").Order(ctx)).Norm, cmpopts.EquateApprox(1e-14, 0))
}

func TestOrderOnlyAgreesWithTheFullAudit(t *testing.T) {
	for _, text := range []string{"lie-trotter", "ruth3", "yoshida4", "yoshida6", "chin4a", "triple-jump6", "triple-jump8", "A(1/2) B A(1/3)", "A(a) B A(1-a)"} {
		stages := Must(Must(scheme.Parse(text)).Stages([]string{"A", "B"}))
		full, short := Must(bch.Audit{Stages: stages}.Order(ctx)), Must(bch.Audit{Stages: stages, OrderOnly: true}.Order(ctx))
		Equal(t, text, []int{full.Order, full.Digits}, []int{short.Order, short.Digits})
	}
}
