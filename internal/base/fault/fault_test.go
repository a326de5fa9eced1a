package fault_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func placeOf(source, marked string) fault.Place {
	start := strings.Index(source, marked)
	return fault.Place{Source: source, Start: start, End: start + len(marked)}
}

func TestAnErrorMarksItsPlace(t *testing.T) {
	long, shown := strings.Repeat("a", 100), strings.Repeat("a", 60)
	for want, place := range map[string]fault.Place{
		"column 5: bad\n    β + γδ\n        ^^":              placeOf("β + γδ", "γδ"),
		"line 2, column 3: bad\n    c d\n      ^":            placeOf("a b\nc\td\ne", "d"),
		"column 3: bad\n    x+\n      ^":                     {Source: "x+", Start: 2, End: 2},
		"line 1, column 2: bad\n    ab\n     ^":              placeOf("ab\ncd", "b\ncd"),
		"column 1: bad\n    " + "?" + shown[1:] + "…\n    ^": placeOf("?"+long, "?"),
	} {
		Equal(t, place.Source, want, place.Errorf("bad").Error())
	}
	Equal(t, "a long text", long[:39]+"…", placeOf(long, long).Text())
}

func TestTryCatchesOnlyWhatWasRaised(t *testing.T) {
	cause := errors.New("cause")
	Equal(t, "raised", true, errors.Is(fault.Try(func() { fault.Must(0, cause) }), cause))
	Equal(t, "nothing raised", true, fault.Try(func() { fault.Check(nil) }) == nil)
	defer func() { Equal(t, "another panic goes on", true, recover() == "bug") }()
	_ = fault.Try(func() { panic("bug") })
}

func TestTheInnermostGuardMarksThePlace(t *testing.T) {
	outer, inner := placeOf("f(1/0)", "f(1/0)"), placeOf("f(1/0)", "1/0")
	err := fault.Try(func() {
		outer.Guard(func() { inner.Guard(func() { fault.Raisef("division by zero") }) })
	})
	Equal(t, "message", "column 3: division by zero\n    f(1/0)\n      ^^^", err.Error())
}

func TestDistance(t *testing.T) {
	for pair, want := range map[[2]string]int{
		{"kitten", "sitting"}: 3, {"", "abc"}: 3, {"strang", "strnag"}: 1, {"ca", "abc"}: 3, {"same", "same"}: 0,
	} {
		Equal(t, pair[0]+" to "+pair[1], want, fault.Distance(pair[0], pair[1]))
		Equal(t, pair[1]+" to "+pair[0], want, fault.Distance(pair[1], pair[0]))
	}
}

func TestNearest(t *testing.T) {
	known := []string{"strang", "sinh", "Sin", "sin", "x"}
	for typed, want := range map[string]string{"strnag": "strang", "STRANG": "strang", "sun": "sin", "y": "", "euler": ""} {
		Equal(t, typed, want, fault.Nearest(typed, known))
	}
	Equal(t, "a hint", "; did you mean json?", fault.Choices("jsno", []string{"text", "json"}))
	Equal(t, "no hint", "; choose from text, json", fault.Choices("mathematica", []string{"text", "json"}))
}
