package equation

import (
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func of(hamiltonian string) Equation {
	system := Must(bracket.New([]string{"H=" + hamiltonian}, bracket.Dim(1)))
	return OfElements(system, []ring.Poly{bridge.Poly(system.Hamiltonian())})
}

func has(t *testing.T, e Equation, coordinates []string, velocities ...string) {
	t.Helper()
	Equal(t, "coordinates", coordinates, e.Coordinates)
	for i, velocity := range velocities {
		Equal(t, velocity, nil, algebra.Compare(Must(algebra.Parse(velocity)), e.Publish(e.Field[0][i])))
	}
}

func TestActionStaysOnlyWhereItActs(t *testing.T) {
	defer ring.Begin().End(nil)
	has(t, of("p^2/2 + x^4/4 + s/3"), []string{"x", "p"}, "p", "-x^3 - p/3")
	has(t, of("p^2/2 + s^2/2"), []string{"x", "p", "s"}, "p", "-p*s", "p^2/2 - s^2/2")
}

func TestCoordinatesGoByNameAndThenByOrder(t *testing.T) {
	defer ring.Begin().End(nil)
	e := of("p^2/2 + x^4/4")
	has(t, e.In([]string{"p", "x"}), []string{"p", "x"}, "-x^3", "p")
	has(t, e.In([]string{"u", "w"}), []string{"u", "w"}, "w", "-u^3")
	has(t, e.In([]string{"w", "x"}), []string{"w", "x"}, "-x^3", "w")
}

// Newton's law, for the mass 4.
func TestMomentaBecomeVelocitiesOnlyForAConstantMass(t *testing.T) {
	defer ring.Begin().End(nil)
	names := []string{"x", "v"}
	has(t, of("p^2/8 + x^2/2 + s").ForVelocities(names).In(names), names, "v", "-x/4 - v")
	has(t, of("p^4/4 + x^2/2").ForVelocities(names).In(names), names, "v^3", "-x")
}
