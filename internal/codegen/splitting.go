package codegen

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// splittingStepper writes a function for each term, and a step that calls them.
type splittingStepper struct {
	*stepper
	model   *flow.Model
	recipes []flow.Recipe
	// flows holds the call of each term's flow, and forces that which a kick needs first.
	flows, forces []string
	disturbs      [][]bool // whether a flow makes the force of a kick stale
	included      []string // the files of the kernels
	bath          flow.Bath
}

// Splitting writes a stepper for a splitting. The state lists the coordinates as z holds them.
// A temperature other than 0 gives the frictions their noise.
func Splitting(
	w io.Writer, language Language, header []string, m *flow.Model, recipes []flow.Recipe, state []*ring.Gen,
	temperature ring.Poly,
) {
	polys := append(append(m.Polys(), temperature), m.Structure.Definition()...)
	s := &splittingStepper{model: m, recipes: recipes}
	s.stepper = newStepper(language, state, polys, contact.IsCoordinate, m.Spelling.Outer, !temperature.IsZero())
	if s.isNoisy {
		s.bath = flow.BathOf(m.Splitting)
	}
	s.avoidKernelNames()
	s.flows, s.forces = make([]string, len(recipes)), make([]string, len(recipes))
	for i, recipe := range recipes {
		s.disturbs = append(s.disturbs, make([]bool, len(recipes)))
		for j, other := range recipes {
			s.disturbs[i][j] = other.IsKick && m.Disturbs(i, j)
		}
		switch name := fmt.Sprint("flow", i+1); {
		case s.isHeated(i):
			s.thermostat(i, temperature)
		case recipe.IsKick:
			s.kick(i)
		case recipe.Kepler != nil:
			s.kepler(i, recipe.Kepler)
		case recipe.Linear != nil:
			s.linear(i, recipe.Linear)
		case recipe.IsDrift:
			comment := "is the drift " + m.Names[i] + " for the time tau."
			s.flows[i] = s.helper(name, comment, []string{"z"}, func() { s.drift(recipe) })
		default:
			comment := "is the flow of " + m.Names[i] + " for the time tau."
			s.flows[i] = s.helper(name, comment, []string{"z"}, func() { s.closed(recipe) })
		}
	}
	entries := []entry{s.stepEntry(s.steps)}
	if m.IsProcessed {
		entries = append(entries,
			entry{"enter", "changes z to the processed coordinates, before the first step.", false, s.once(m.Enter)},
			entry{"leave", "changes z back. To go on stepping, give it a copy.", false, s.once(m.Leave)})
	}
	s.finish(w, header, entries...)
}

// summing sends the velocity of s to the variable action, which can stay in a register.
func (s *splittingStepper) summing(list []flow.Piece, storeOf func(*ring.Gen) store) {
	s.line(s.pick("double action = 0.0;", "action := 0.0", "action = 0.0"))
	s.run(list, "z", func(g *ring.Gen) store {
		if g == contact.S {
			return store{place{"action", scalar}, "%s += %s"}
		}
		return storeOf(g)
	})
}

func (s *splittingStepper) drift(recipe flow.Recipe) {
	s.summing(recipe.Pieces, s.into("z", "%s += tau * %s"))
	s.statement(fmt.Sprintf("z[%d] += tau * action", s.slots[contact.S]))
}

// kick keeps the force in an array, whose last entry is the velocity of s.
func (s *splittingStepper) kick(i int) {
	array, n, name := fmt.Sprint("force", i+1), int(s.model.Space.Dim), s.model.Names[i]
	comment := "evaluates the force of " + name + ", and then the velocity of s."
	s.forces[i] = s.helper(fmt.Sprint("forces", i+1), comment, []string{"z", array}, func() {
		s.repeat(strconv.Itoa(n), func() { s.statement(array + "[k] = 0.0") })
		s.summing(s.recipes[i].Pieces, func(g *ring.Gen) store {
			if slot, ok := s.slots[g]; ok {
				return store{place{array, slot - n}, "%s += %s"}
			}
			return store{}
		})
		s.statement(fmt.Sprintf("%s[%d] = action", array, n))
	})
	comment = "is the kick " + name + " for the time tau."
	s.flows[i] = s.helper(fmt.Sprint("flow", i+1), comment, []string{"z", array}, func() {
		s.repeat(strconv.Itoa(n+1), func() { s.statement(fmt.Sprintf("z[k + %d] += tau * %s[k]", n, array)) })
	})
}

// newScalar is the store that declares a number of this name.
func (s *splittingStepper) newScalar(name string) store {
	return store{place{name, scalar}, s.pick("const double %s = %s", "var %s float64 = %s", "%s = %s")}
}

// closed reads from a copy of z if one piece moves what another reads.
func (s *splittingStepper) closed(recipe flow.Recipe) {
	s.run(recipe.Prelude, "z", func(*ring.Gen) store {
		return s.newScalar("sigma")
	})
	mover, from := map[*ring.Gen]int{}, "z"
	for i, p := range recipe.Pieces {
		for _, g := range p.Targets {
			mover[g] = i + 1
		}
	}
	for i, p := range recipe.Pieces {
		if slices.ContainsFunc(p.Inputs, func(g *ring.Gen) bool { return mover[g] != 0 && mover[g] != i+1 }) {
			from = "old"
		}
	}
	if from == "old" {
		s.zeros("old", len(s.slots))
		s.repeat(strconv.Itoa(len(s.slots)), func() { s.statement("old[k] = z[k]") })
	}
	s.run(recipe.Pieces, from, s.into("z", "%s = %s"))
}
