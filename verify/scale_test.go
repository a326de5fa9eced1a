package verify_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/verify"
)

// With x = a·X, p = b·P, s = ab·S and t = c·T, the Hamiltonian is (ab/c)·H(X, P, S).
func TestUnitsChangeNoStatus(t *testing.T) {
	problems := [][3]string{
		{"P^2/2", "X^4/4+X^2/2", "(0.6+0.3*tanh(X^2))*S"}, {"P^2/2", "1-cos(X)", "S/2"}, {"sqrt(1+P^2)", "X^2/2+1000", "0"}, {"P^2/2", "exp(X)-X", "S^2/4"},
	}
	statuses := func(terms [3]string, name string, a, b, c int, time float64) (list []verify.Status) {
		settings := []string{fmt.Sprintf("X=x/10^(%d)", a), fmt.Sprintf("P=p/10^(%d)", b), fmt.Sprintf("S=s/10^(%d)", a+b)}
		for i := range terms {
			terms[i] = fmt.Sprintf("10^(%d)*(%s)", a+b-c, terms[i])
		}
		system := Must(bracket.Master(terms[0], terms[1], terms[2], bracket.Dim(1), bracket.Set(settings...)))
		start := numeric.State{X: []float64{math.Pow10(a)}, P: []float64{math.Pow10(b) / 2}, S: math.Pow10(a+b) / 5}
		for _, check := range Must(verify.Run(t.Context(), system, Must(scheme.Parse(name)), verify.Options{Start: &start, Time: time * math.Pow10(c)})).Checks {
			list = append(list, check.Status)
		}
		return list
	}
	Property(t, 24, func(t *rapid.T) {
		terms, name, time := Pick(t, problems...), Pick(t, "strang", "lie-trotter", "D(1/2) V K(0.9) D(1/2)", "pefrl"), Pick(t, 2.0, 2, 0)
		power := func() int { return Pick(t, -20, 20, rapid.IntRange(-20, 20).Draw(t, "power")) }
		Equal(t, fmt.Sprint(name, terms), statuses(terms, name, 0, 0, 0, time), statuses(terms, name, power(), power(), power(), time))
	})
}
