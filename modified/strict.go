package modified

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// flowing returns the terms that have a stage.
func flowing(sp *splitting.Splitting) (terms []ring.Poly) {
	for i, name := range sp.Names {
		if slices.ContainsFunc(sp.Stages, func(s scheme.Stage) bool { return s.Term == name }) {
			terms = append(terms, sp.Terms[i])
		}
	}
	return terms
}

// firstBrackets returns the brackets of two terms that are not zero.
func firstBrackets(sp *splitting.Splitting) (brackets []ring.Poly) {
	terms := flowing(sp)
	for i, a := range terms {
		for _, b := range terms[:i] {
			if bracket := sp.Structure.Bracket(a, b); !zero.Proved(bracket) {
				brackets = append(brackets, bracket)
			}
		}
	}
	return brackets
}

// isStrict reports whether p is proved free of s.
func isStrict(p ring.Poly) bool { return zero.Proved(p.Diff(contact.S)) }

// proveStrict looks for a space of strict functions that holds the brackets of the
// terms and that each term maps into itself. Every correction then lies in it.
func proveStrict(ctx context.Context, sp *splitting.Splitting) string {
	if sp.Weighted().Diff(contact.S).DependsOn(contact.Step) {
		return ""
	}
	terms := flowing(sp)
	hasVaryingRate := func(p ring.Poly) bool { return len(contact.Coordinates(p.Diff(contact.S))) > 0 }
	if !slices.ContainsFunc(terms, hasVaryingRate) {
		return "each term is G + c·s with G strict and c constant, and every bracket of such terms is strict"
	}
	brackets := firstBrackets(sp)
	if len(brackets) == 0 {
		return "the terms commute, so there is no correction"
	}
	if variables := closedVariables(sp.Dim, terms, brackets); variables != nil {
		for i, name := range variables {
			variables[i] = sp.Spelling.Outer(name)
		}
		return fmt.Sprintf("the brackets of the terms are functions of %s alone, "+
			"and the bracket of a term with any such function is another", strings.Join(variables, ", "))
	}
	if dimension := closedSpan(ctx, sp.Dim, terms, brackets); dimension > 0 {
		return fmt.Sprintf("all nested brackets lie in a space of strict functions of dimension %d, "+
			"which each term maps into itself", dimension)
	}
	return ""
}

// closedVariables grows a set of coordinates until an opaque function of them has
// brackets with the terms that depend on no other. It fails if s comes in.
func closedVariables(dim ring.Dim, terms, brackets []ring.Poly) (names []string) {
	for variables := []*ring.Gen(nil); ; {
		var args []ring.Poly
		for _, g := range variables {
			args = append(args, g.Poly())
		}
		general := ring.Jet("#G", args, nil).Poly()
		images := append(slices.Clone(brackets), general)
		for _, term := range terms {
			images = append(images, contact.Bracket(dim, term, general))
		}
		grown := contact.Coordinates(images...)
		if slices.Contains(grown, contact.S) {
			return nil
		}
		if len(grown) == len(variables) {
			for _, g := range variables {
				names = append(names, g.Name)
			}
			return names
		}
		variables = grown
	}
}

// closedSpan returns the dimension of the span of all nested brackets, if it is small and they are all strict.
func closedSpan(ctx context.Context, dim ring.Dim, terms, pending []ring.Poly) int {
	const largest, mostTerms = 40, 500
	var span ring.Span
	for ; len(pending) > 0; pending = pending[1:] {
		fault.Check(ctx.Err())
		if dependent := span.Add(pending[0]); dependent {
			continue
		}
		if span.Dim() > largest || pending[0].Len() > mostTerms || !isStrict(pending[0]) {
			return 0
		}
		for _, term := range terms {
			pending = append(pending, contact.Bracket(dim, term, pending[0]))
		}
	}
	return span.Dim()
}
