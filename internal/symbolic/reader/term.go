package reader

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// CutHead splits "V = …" or "V(x) = …" into the name and what follows the sign. Any other text is all body.
func CutHead(text string) (name, body string, ok bool) {
	left, body, found := strings.Cut(text, "=")
	if !found {
		return "", text, false
	}
	head, _, err := syntax.Parse(left)
	if err != nil || head.Kind != syntax.Name && !isFunctionHead(head) {
		return "", text, false
	}
	return head.Name, body, true
}

func isFunctionHead(n *syntax.Node) bool {
	isFormula := func(arg *syntax.Node) bool { return arg.Kind != syntax.Name }
	return n.Kind == syntax.Call && len(n.Slots) == 0 && !isBuiltin(n.Name) && !slices.ContainsFunc(n.Args, isFormula)
}

// customaryHeads are the other names that people give to the terms of a contact system.
var customaryHeads = map[string][]string{
	"V": {"U", "W", "f", "Phi", "phi", "E", "potential"},
	"K": {"T", "E", "kinetic"},
	"D": {"damping"},
}

// ParseTerm parses the term with this name. Its text may start with a head, as in "V(x) = x^4".
func (r *Reader) ParseTerm(name, text string) (f Formula) {
	label := "term " + name
	head, _, hasHead := CutHead(text)
	if !hasHead || syntax.IsCoordinate(head) || r.chart.isCoordinate(head) {
		return r.Parse(label, text)
	}
	Labelled(label, func() {
		left, right, warnings, err := syntax.ParseEquation(text, r.Dialect())
		fault.Check(err)
		// Another name may be that of a force or a coefficient, as in gamma(x) = 1 + x^2.
		stem, _, hasSubscript := strings.Cut(head, "_")
		isPartOfH := stem == "H" && hasSubscript
		if head != name && stem != name && !isPartOfH && !slices.Contains(customaryHeads[name], stem) {
			const reading = "the right side is read as the whole term %s; %s gives %s a value"
			warnings = append(warnings, left.Place.Errorf(reading, name, option.Set, head))
		}
		f = r.Adopt(label, right, warnings)
	})
	return f
}
