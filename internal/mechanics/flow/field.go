package flow

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// TrueField compiles the velocities of the flow of the whole of H, as it was typed.
func (m *Model) TrueField() *program.Program {
	return m.Builder().Compile(m.Field(m.TypedHamiltonian())...)
}

// Disturbs reports whether the flow of term i moves a coordinate that term j holds.
func (m *Model) Disturbs(i, j int) bool {
	if m.IsKick(i) && m.IsKick(j) {
		return false
	}
	velocity := m.Structure.Velocity(m.TypedTerm(i))
	moves := func(g *ring.Gen) bool { return contact.IsCoordinate(g) && !velocity(g).IsZero() }
	return slices.ContainsFunc(m.TypedTerm(j).Symbols(), moves)
}
