package reader

import (
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// particle evaluates x_2, a vector, and x_2_3, one of its components. It reports whether the name is such.
func (e *evaluator) particle(n *syntax.Node) (_ value, ok bool) {
	letter, particle, component, ok := syntax.Particle(n.Name)
	if !ok || e.Particles == 0 {
		return value{}, false
	}
	width := int(e.dim) / e.Particles
	if particle < 1 || particle > e.Particles {
		n.Place.Raisef("there is no particle %d: they are numbered from 1 to %d", particle, e.Particles)
	}
	if component > width || strings.HasSuffix(n.Name, "_0") {
		n.Place.Raisef("a particle has no component %d in dimension %d", component, width)
	}
	parts := make(ring.Vector, width)
	for i := range parts {
		parts[i] = e.dim.Component(letter, (particle-1)*width+i+1)
	}
	if component > 0 {
		return scalar(parts[component-1]), true
	}
	return value{parts, width > 1}, true
}

// isParticle reports whether a name is x_2 or one of its kin.
func (r *Reader) isParticle(name string) bool {
	_, _, _, ok := syntax.Particle(name)
	return ok && r.Particles > 0
}

func requireSameLength(at *syntax.Node, a, b ring.Vector) {
	if len(a) != len(b) {
		at.Place.Raisef("a vector of %d components meets one of %d; "+
			"x and p hold all particles, and x_i and p_i one", len(a), len(b))
	}
}

// listed gives m_2 the value of m where that is one number for all particles. It refuses what a list lacks.
func (e *evaluator) listed(n *syntax.Node) (_ value, ok bool) {
	stem, subscript, _ := strings.Cut(n.Name, "_")
	_, err := strconv.Atoi(strings.ReplaceAll(subscript, "_", "")) // k_{ij} is k_1_2
	switch length := e.lists[stem]; {
	case e.Particles > 0 && e.IsSet(joinedEntry(n.Name)):
		return e.name(nameAt(n, joinedEntry(n.Name))), true
	case length > 0 && subscript == "":
		n.Place.Raisef("%s is set to a list of %d values, which are %[1]s_1, %[1]s_2, …; "+
			"a decimal is written with a point, as in 0.5", stem, length)
	case length > 0 && err == nil:
		n.Place.Raisef("%s has no value: the list %s has %d, numbered from 1", n.Name, stem, length)
	case e.Particles > 0 && err == nil && e.IsSet(stem):
		return e.name(nameAt(n, stem)), true
	}
	return value{}, false
}
