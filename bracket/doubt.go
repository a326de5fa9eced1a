package bracket

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// likeCoordinates are the parameters that are usually meant as further coordinates.
var likeCoordinates = strings.Fields("y z px py pz pr p_x p_y p_z p_r p_theta p_phi")

const namingHint = "if some are coordinates, name them with " + option.Coordinates

// doubt warns where the terms probably use other names for their coordinates.
func (s *System) doubt(r *reader.Reader) {
	printer := render.Printer{Rename: s.Name}
	var terms []ring.Poly
	for _, t := range s.terms {
		p := bridge.Poly(t.Expr)
		terms = append(terms, p)
		if !p.IsZero() && !slices.ContainsFunc(p.Gens(), contact.HoldsCoordinate) {
			r.Warnf("term %s holds no coordinate, so it is a constant: its names are parameters; %s",
				t.Name, namingHint)
			continue
		}
		for _, g := range ring.AllGens(p) {
			if g.Kind == ring.KindJet && len(contact.Coordinates(g.Poly())) == 0 {
				r.Warnf("term %s: %s holds no coordinate, so it is a constant; the time is t, and %s",
					t.Name, printer.String(g.Poly()), namingHint)
			} else if g.Kind == ring.KindSymbol && slices.Contains(likeCoordinates, g.Name) {
				r.Warnf("term %s: %s is read as a parameter; %s", t.Name, g.Name, namingHint)
			}
		}
	}
	if !slices.ContainsFunc(terms, func(p ring.Poly) bool { return holds(p, 'x') }) {
		r.Warnf("no term holds the position %s; other names are parameters; %s", s.Name("x"), namingHint)
	}
	if !slices.ContainsFunc(terms, func(p ring.Poly) bool { return holds(p, 'p') }) {
		r.Warnf("no term holds the momentum %s; other names are parameters; %s", s.Name("p"), namingHint)
	}
}
