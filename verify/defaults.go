package verify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Defaults returns a test problem for whatever the system and the scheme leave
// unset, as settings such as "gamma=0.5". The system must have a dimension. A
// potential becomes x⁴/4 + x²/2 and a damping 0.6 + 0.3 tanh(x²), as in fig:conformal_scaling.
func Defaults(system *bracket.System, s scheme.Scheme) (settings []string, err error) {
	defer ring.Begin().End(&err)
	return defaultsOf(system, splitting.Bind(system, s)), nil
}

// DrivenDefaults is Defaults for a system that no scheme acts on. A frequency is among them.
func DrivenDefaults(system *bracket.System) (settings []string, err error) {
	defer ring.Begin().End(&err)
	sp := &splitting.Splitting{Structure: splitting.StructureOf(system), Dim: ring.Dim(system.Space().Dim)}
	sp.Terms = []ring.Poly{splitting.Whole(system)}
	return defaultsOf(system, sp), nil
}

func defaultsOf(system *bracket.System, sp *splitting.Splitting) (settings []string) {
	rate := contact.AtZeroStep(ring.Sum(sp.Terms...)).Diff(contact.S) // a correction may put the potential beside s
	gens := ring.AllGens(append(sp.Polys(), sp.Structure.Definition()...)...)
	slices.SortFunc(gens, ring.CompareGens)
	seen := map[string]bool{contact.Step.Name: true}
	for _, g := range gens {
		switch {
		case seen[g.Name] || contact.IsCoordinate(g):
		case g.Kind == ring.KindSymbol:
			settings = append(settings, system.Name(g.Name)+"="+defaultParameter(g, sp, len(settings)))
		case g.Kind == ring.KindJet:
			isItsJet := func(other *ring.Gen) bool { return other.Kind == ring.KindJet && other.Name == g.Name }
			damps := slices.ContainsFunc(rate.Gens(), isItsJet)
			settings = append(settings, defaultFunction(g, damps, system.Name))
		}
		seen[g.Name] = true
	}
	return settings
}

var customaryValues = map[string]string{"gamma": "0.5", "alpha": "0.3", "r": "3", "m": "1", "mu": "0.25"}

var matrixEntry = pattern.New(`^[A-Z]\w*_(\d+)_(\d+)$`)

func defaultParameter(g *ring.Gen, sp *splitting.Splitting, earlier int) string {
	if entry := matrixEntry().FindStringSubmatch(g.Name); entry != nil && entry[1] == entry[2] {
		return "1+" + entry[1] + "/4"
	} else if entry != nil {
		return fmt.Sprintf("1/%d", 4*sp.Dim) // small enough to keep the matrix definite
	}
	if value, ok := customaryValues[g.Name]; ok {
		return value
	}
	if !slices.ContainsFunc(sp.Terms, func(term ring.Poly) bool { return term.DependsOn(g) }) {
		return fmt.Sprintf("1/%d", 5+2*earlier)
	}
	return fmt.Sprintf("0.%d", 7-earlier%5)
}

func defaultFunction(g *ring.Gen, damps bool, rename func(string) string) string {
	formals := make([]string, len(g.Args))
	for i, arg := range g.Args {
		formals[i] = fmt.Sprint("u", i+1)
		if arg.Symbol() != nil && contact.IsCoordinate(arg.Symbol()) && !slices.Contains(formals, arg.Symbol().Name) {
			formals[i] = arg.Symbol().Name
		}
	}
	var squares, wells []string
	for i, inner := range formals {
		u := rename(inner)
		formals[i], squares = u, append(squares, u+"^2")
		switch {
		case u == "s" || u == "t":
			wells = append(wells, "sin("+u+")/2")
		case inner[0] == 'p':
			wells = append(wells, u+"^4/20+"+u+"^2/2")
		default:
			wells = append(wells, u+"^4/4+"+u+"^2/2")
		}
		if i > 0 {
			wells = append(wells, "sin("+formals[i-1]+")*sin("+u+")/5")
		}
	}
	body := strings.Join(wells, "+")
	const manyArguments = 100 // whose squares would add up to where tanh is flat
	switch {
	case damps && len(formals) > manyArguments:
		body = fmt.Sprintf("0.6+0.3*sin((%s)/%d)", strings.Join(formals, "+"), len(formals)/10)
	case damps:
		body = "0.6+0.3*tanh(" + strings.Join(squares, "+") + ")"
	}
	return g.Name + "(" + strings.Join(formals, ",") + ")=" + body
}
