package splitting

import (
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
)

// Swept returns the system whose terms a scheme acts on. That is the system itself, unless the scheme sweeps over a
// lone operator whose strings do not commute. Each string is then a term, since on one term every scheme is exact.
func Swept(system *bracket.System, s scheme.Scheme) *bracket.System {
	operators, ok := StructureOf(system).(*structure.Pauli)
	if !ok || len(system.Names()) > 1 || !s.Sweeps() {
		return system
	}
	if operators.Commute(operators.Parts(bridge.Poly(system.Hamiltonian()))) {
		return system
	}
	return fault.Must(system.With(bracket.SplitInto(bracket.Strings)))
}
