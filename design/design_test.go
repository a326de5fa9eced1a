package design_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"runtime"
	"testing"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
)

var ctx, ab = context.Background(), []string{"A", "B"}

func ExampleSearch() {
	found, err := design.Search(context.Background(), design.Request{Order: 2, Stages: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.11s…, efficiency %.4f\n", found.Stages[0], found.Efficiency)
	// Output: A(0.1931833…, efficiency 29.2357
}

func TestTheCatalogueHasThePublishedEfficiencies(t *testing.T) {
	for _, r := range Records(t).Records {
		stages := Must(Must(scheme.Parse(r.Name)).Stages(ab))
		Equal(t, r.Name+": stages", r.Cycles, design.StageCount(stages))
		if r.Efficiency == 0 {
			continue
		}
		if got := Must(design.Efficiency(ctx, stages, r.Order, design.Ostmeyer, nil)); math.Abs(got/r.Efficiency-1) > 1e-5 {
			t.Errorf("%s has the efficiency %v, not %v", r.Name, got, r.Efficiency)
		}
	}
}

// The values come from multiplying out the exponentials in 60-digit decimals, and solving for the basis of records.json.
func TestOurFindsHaveTheStatedEfficiencies(t *testing.T) {
	for _, c := range []struct {
		name  string
		order int
		want  float64
	}{{"bchcalc6-16", 6, 1.20787}, {"bchcalc6", 6, 1.65733}, {"bchcalc8-21", 8, 5.96504e-4}, {"bchcalc8", 8, 2.41418e-3}} {
		stages := Must(Must(scheme.Parse(c.name)).Stages(ab))
		if got := Must(design.Efficiency(ctx, stages, c.order, design.Ostmeyer, nil)); math.Abs(got/c.want-1) > 1e-5 {
			t.Errorf("%s has the efficiency %v, not %v", c.name, got, c.want)
		}
	}
}

func TestSearchReachesTheRecords(t *testing.T) {
	for _, c := range []struct {
		design.Request
		least float64
	}{
		{design.Request{Order: 4, Stages: 5}, 10.52},
		{design.Request{Order: 4, Stages: 6}, 10.83},
		{design.Request{Order: 4, Stages: 4, Complex: true}, 29.86},
		{design.Request{Order: 6, Stages: 10, Starts: 4000}, 0.4798},
		{design.Request{Order: 4, Stages: 6, Terms: []string{"A", "B", "C"}, Norm: design.Lyndon}, 0.1},
	} {
		if c.Norm == "" {
			c.Norm = design.Ostmeyer
		}
		c.Seed = 1
		found := Must(design.Search(ctx, c.Request))
		accuracy := Must(bch.Audit{Stages: found.Stages}.Order(ctx))
		if found.Efficiency < c.least || accuracy.Order != c.Order || accuracy.Digits < 30 {
			t.Errorf("%+v: efficiency %v, order %d to %d digits", c.Request, found.Efficiency, accuracy.Order, accuracy.Digits)
		}
	}
}

func TestTheSeedFixesTheResultOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var lists []string
	for _, cores := range []int{1, 3} {
		runtime.GOMAXPROCS(cores)
		lists = append(lists, weights.List(Must(design.Search(ctx, design.Request{Order: 4, Stages: 8, Seed: 5, Starts: 600})).Stages))
	}
	Equal(t, "stages", lists[0], lists[1])
}

// Chin's scheme 4A is the one solution of its template.
func TestACommutatorTemplate(t *testing.T) {
	template := Must(scheme.Reader{Mirror: true}.Parse("B(b) A(1/2) B(1/2-b) [B,[B,A]](c)"))
	found := Must(design.Search(ctx, design.Request{Order: 4, Template: &template, Positive: ab}))
	Equal(t, "weights", "B(0.16666666 [B,[B,A]](-0.01388888", fmt.Sprintf("%.12s %.21s", found.Stages[0], found.Stages[3]))
}

// Order 6 takes nine free stages on general terms, and seven on those of a Nyström system.
func TestTermsNeedFewerConditions(t *testing.T) {
	system := Must(bracket.Master("|p|^2/2", "f(x)", "0"))
	found := Must(design.Search(ctx, design.Request{Order: 6, Stages: 7, System: system, Starts: 1000}))
	first, _ := Must(modified.Leading(ctx, system, Must(scheme.Parse(weights.List(found.Stages))))).FirstCorrection()
	Equal(t, "order on the terms", 6, first)
}

func TestNoneFoundSaysWhy(t *testing.T) {
	for says, r := range map[string]design.Request{
		"negative weight": {Order: 4, Stages: 5, Positive: ab},
		"only 3 unknowns": {Order: 4, Stages: 2},
	} {
		_, err := design.Search(ctx, r)
		Fails(t, says, err, says)
		Equal(t, says, true, errors.Is(err, design.ErrNoneFound))
	}
}
