package flow

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// TrueField compiles the velocities of the flow of the whole of H, as it was typed.
func (m *Model) TrueField() *program.Program { return m.CompileField(m.TypedHamiltonian()) }

// CompileField returns the program whose outputs are the Field of h.
func (s Space) CompileField(h ring.Poly) *program.Program {
	b := s.Builder()
	if !h.HoldsLoop() || needsFormula(h) {
		return b.Compile(s.Field(h)...)
	}
	// Only contact systems have loops. Their field is x′ = H_p, p′ = −H_x − p·H_s and s′ = p·H_p − H.
	var coordinates []program.Node
	for _, g := range s.Coordinates() {
		coordinates = append(coordinates, b.Value(g.Poly()))
	}
	n, energy := len(s.Positions), b.Value(h)
	gradient := b.Gradient(energy, coordinates)
	rate, action := gradient[2*n], b.Minus(program.Zero, energy)
	field := make([]program.Node, 2*n)
	for i, p := range coordinates[n : 2*n] {
		field[i] = gradient[n+i]
		field[n+i] = b.Minus(program.Zero, b.Plus(gradient[i], b.Times(p, rate)))
		action = b.Plus(action, b.Times(p, field[i]))
	}
	return b.Finish(append(field, action, rate)...)
}

// Disturbs reports whether the flow of term i moves a coordinate that term j holds.
func (m *Model) Disturbs(i, j int) bool {
	if m.IsKick(i) && m.IsKick(j) {
		return false
	}
	moves := m.moves(m.TypedTerm(i))
	isDisturbed := func(g *ring.Gen) bool { return contact.IsCoordinate(g) && moves(g) }
	return slices.ContainsFunc(m.TypedTerm(j).Symbols(), isDisturbed)
}

// moves returns the test of whether the flow of a term changes a coordinate.
func (s Space) moves(term ring.Poly) func(*ring.Gen) bool {
	if !term.HoldsLoop() {
		velocity := s.definition.Structure.Velocity(term)
		return func(g *ring.Gen) bool { return !velocity(g).IsZero() }
	}
	// A loop is not written out for this. A coordinate counts as moved if the term holds its partner.
	isMoved, damps := map[*ring.Gen]bool{contact.S: true}, term.DependsOn(contact.S)
	holds := map[*ring.Gen]bool{}
	for _, g := range term.Symbols() {
		holds[g] = true
	}
	for i, x := range s.Positions {
		isMoved[x], isMoved[s.Momenta[i]] = holds[s.Momenta[i]], holds[x] || damps
	}
	return func(g *ring.Gen) bool { return isMoved[g] }
}
