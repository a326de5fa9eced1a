package magnus_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/magnus"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/verify"
)

func ExampleDerive() {
	pendulum, _ := bracket.New([]string{"H=p^2/2 - (g + a*w*cos(w*t))*cos(x)"}, bracket.Driven())
	series, _ := magnus.Derive(context.Background(), pendulum, 0, magnus.Options{Frequency: "w", Gauge: magnus.VanVleck})
	fmt.Println(series.Generator[0])
	// Output: a^2*sin(x)^2/4 - g*cos(x) + p^2/2
}

// The general series comes from Lyndon words, and the other from the recurrence.
func TestTheGeneralSeriesIsThatOfEachSystem(t *testing.T) {
	const order, a = 6, "p^2 + t*x^3 + t^2*s*x + t^5*p*x"
	system := Must(bracket.New([]string{"A=" + a}, bracket.Driven()))
	series := Must(magnus.Derive(t.Context(), system, order, magnus.Options{}))
	var pairs []string
	for k := order; k > 0; k-- {
		name := fmt.Sprintf("A^(%d)", k)
		if k <= 3 {
			name = "A" + strings.Repeat("'", k)
		}
		pairs = append(pairs, name, fmt.Sprintf("diff(%s, t, %d)", a, k))
	}
	inTerms := strings.NewReplacer(append(pairs, "[", "{", "]", "}")...)
	for k, terms := range Must(magnus.General(t.Context(), order)) {
		sum := "0"
		for _, term := range terms {
			sum += fmt.Sprintf("+(%v)*%s", term.Coefficient, inTerms.Replace(term.Bracket))
		}
		Equal(t, fmt.Sprint("h^", k), nil, algebra.Compare(Must(system.Evaluate(sum)), series.Generator[k]))
	}
}

// A circular drive is constant in the frame that turns with it. Its quasi-energy is w/2 − √((w/2 − d)² + g²),
// which van Vleck's series must expand.
func TestACircularDriveHasItsExactQuasiEnergy(t *testing.T) {
	system := Must(bracket.NewOperators([]string{"H=d*Z0 + g*cos(w*t+phi)*X0 + g*sin(w*t+phi)*Y0"}, bracket.Driven()))
	series := Must(magnus.Derive(t.Context(), system, 4, magnus.Options{Frequency: "w", Gauge: magnus.VanVleck}))
	for k, want := range []string{"d", "-g^2", "-2*d*g^2", "g^4 - 4*d^2*g^2", "6*d*g^4 - 8*d^3*g^2"} {
		Equal(t, fmt.Sprint("power ", k), Must(system.Evaluate("("+want+")*Z0")).String(), series.Generator[k].String())
	}
}

func TestCutSeriesFollowTheTrueFlow(t *testing.T) {
	Property(t, 20, func(t *rapid.T) {
		wave := func() string {
			return Pick(t, "cos(w*t)", "sin(w*t)", "cos(2*w*t+1)", "sin(w*t/2)^2", "cos(w*t)/w", "cos(w*t)*sin(3*w*t)")
		}
		var system *bracket.System
		switch Pick(t, "contact", "growing", "field", "operator") {
		case "contact":
			system = Must(bracket.New([]string{"H=p^2/2+x^3+" + wave() + "*x*p^2+" + wave() + "*s*x"}))
		case "growing":
			system = Must(bracket.New([]string{"H=p^2/2+s/3+w*sin(w*t+1)*x^3+" + wave() + "*x^2"}))
		case "field":
			system = Must(bracket.NewFields([]string{"F: u'=v*" + wave() + "+u^2; v'=u*v*" + wave()}))
		default:
			system = Must(bracket.NewOperators([]string{"H=Z0 Z1+Y1+" + wave() + "*X0+" + wave() + "*Y0 X1"}, bracket.Driven()))
		}
		opts := verify.MagnusOptions{Order: Pick(t, 0, 1, 2)}
		opts.Frequency, opts.Gauge = "w", Pick(t, magnus.Stroboscopic, magnus.VanVleck)
		for _, check := range Must(verify.RunMagnus(context.Background(), system, opts)).Checks {
			Equal(t, check.Name+": "+check.Reason, verify.Pass, check.Status)
		}
	})
}

func TestWhatHasNoSeriesIsRefused(t *testing.T) {
	for term, says := range map[string]string{
		"Z0 + t*X0":                          "term H: t is not periodic",
		"Z0 + cos(w*t/2)*X0":                 "cos(w*t/2) is not periodic",
		"Z0 + cos(w*t)*X0 + cos(v*t)*Y0":     "cos(v*t) is not periodic",
		"Z0 + X0/(2+cos(w*t))":               "is not periodic",
		"Z0 + sqrt(w)*cos(w*t)*X0":           "only in whole powers",
		"w*Z0 + cos(w*t)*X0":                 "has a mean",
		"Z0 + w*cos(w*t)*X0":                 "Bessel",
		"Z0 + w*cos(w*t)*X0 + w*sin(w*t)*Y0": "does not commute with itself",
		"Z0 + w^2*cos(w*t)*X0":               "grows faster than w",
		"Z0 + X0":                            "no term holds the frequency",
	} {
		system := Must(bracket.NewOperators([]string{"H=" + term}, bracket.Driven()))
		_, err := magnus.Derive(t.Context(), system, 2, magnus.Options{Frequency: "w"})
		Fails(t, term, err, says)
	}
}

func TestNoSchemeActsOnADrivenSystem(t *testing.T) {
	system := Must(bracket.Master("p^2/2", "t*x^2", "0", bracket.Driven()))
	_, err := modified.Derive(t.Context(), system, scheme.Strang(), 2)
	Fails(t, "strang", err, "no scheme would advance it")
}
