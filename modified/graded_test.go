package modified_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// The factor u² takes the grading away, so that the monomials are hashed. With u = 1 the two series are the same.
func TestCountingAndHashingGiveTheSameSeries(t *testing.T) {
	one := Must(algebra.Parse("1"))
	Property(t, 40, func(t *rapid.T) {
		kinetic := Pick(t, "|p|^2/2", "3*|p|^2/7", "|p|^2 + a(x)")
		potential := Pick(t, "f(x)", "f(x) - g(x)/3", "c", "5000*f(x)")
		damping := Pick(t, "beta(x)*s", "gamma*s", "beta(x)*s/2 + gamma*s", "z(x)")
		stages, order := StageList(t, "K", "V", "D")+Pick(t, "", " V(w)", " K(2^(1/2))"), rapid.IntRange(0, 5).Draw(t, "order")
		options := Pick(t, nil, []bracket.Option{bracket.Dim(1)})
		counted := derive(Must(bracket.Master(kinetic, potential, damping, options...)), stages, order)
		hashed := derive(Must(bracket.Master(kinetic, "u^2*("+potential+")", damping, options...)), stages, order)
		for k := range order + 1 {
			want := hashed.Hamiltonian(k)
			if set, err := want.Substitute("u", one); err == nil {
				want = set
			}
			Equal(t, fmt.Sprint("h^", k), want.String(), counted.Hamiltonian(k).String())
		}
	})
}

func TestAPowerCanBeAskedForAfterACollection(t *testing.T) {
	late := derive(master("lately(x)*s"), "strang", 6)
	for round := range 2 {
		unrelated(fmt.Sprint("late", round, "_"), 1500)
		settledHeap()
	}
	Equal(t, "the rate", late.Rate(6).String(), derive(master("lately(x)*s"), "strang", 6).Rate(6).String())
}
