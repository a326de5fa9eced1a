package bracket

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// readFree runs f with a reader in which only these names are coordinates.
func (o options) readFree(names []string, withDirections bool, f func(r *reader.Reader)) {
	asksForOtherDim := o.dim != 0 && o.dim != max(1, len(names))
	if o.positions != nil || o.momenta != nil || o.particles != 0 || asksForOtherDim {
		fault.Raisef("these terms name their own coordinates, so they take no dimension, positions or momenta")
	}
	o.readIn(reader.NewFreeChart(names, withDirections), f)
}

// mentions reports whether a text holds a name, itself or through the settings.
func (o options) mentions(text, name string) bool {
	names := syntax.Names(text)
	for range o.settings { // each pass follows the settings one level deeper
		for _, setting := range o.settings {
			left, right, _ := strings.Cut(setting, "=")
			if slices.Contains(names, reader.SetName(left)) && !slices.Contains(syntax.Names(left), name) {
				names = slices.Compact(slices.Sorted(slices.Values(append(names, syntax.Names(right)...))))
			}
		}
	}
	return slices.Contains(names, name)
}

// adoptFree gives the named terms their expressions, where the structure is no contact one.
func (s *System) adoptFree(r *reader.Reader, dim int, polys []ring.Poly, names *value.Names) {
	if len(polys) == 0 || dim == 0 {
		fault.Raisef("a system needs at least one term and one coordinate")
	}
	s.chart, s.space = r.Chart(), Space{Dim: dim}
	s.seal(names)
	for i, p := range polys {
		if p.DependsOn(contact.T) && !s.isDriven {
			fault.Raisef("term %s holds the time t, which in a splitting only contact terms and fields may; "+
				"magnus gives its series, or else give a parameter another name", s.terms[i].Name)
		}
		if p.DependsOn(contact.Step) && !isCorrection(p, polys) {
			r.Warnf("term %s: h is read as the step size; give a parameter another name", s.terms[i].Name)
		}
		s.setTerm(i, p, Other)
	}
}

// isCorrection reports whether a term is another one with a correction in h, as a force gradient is.
func isCorrection(term ring.Poly, terms []ring.Poly) (is bool) {
	// A pole at h = 0 is refused later.
	_ = fault.Try(func() { is = slices.ContainsFunc(terms, contact.AtZeroStep(term).Equal) })
	return is
}

// Coordinates returns the user's names of the coordinates, in the order of a state. Operators have none.
func (s *System) Coordinates() (names []string) {
	defer ring.Begin().End(nil)
	s.structure.Hold()
	for _, g := range s.structure.Coordinates() {
		names = append(names, s.Name(g.Name))
	}
	return names
}
