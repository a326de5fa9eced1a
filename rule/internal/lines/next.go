package lines

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// stemOfNext returns the x of x_new, x_next, xnew, new_x and their kin.
func stemOfNext(name string) (stem string, ok bool) {
	for _, suffix := range []string{"_new", "_next", "_np1", "New", "Next", "new", "next"} {
		if stem, ok := strings.CutSuffix(name, suffix); ok && stem != "" {
			return stem, true
		}
	}
	for _, prefix := range []string{"new_", "next_"} {
		if stem, ok := strings.CutPrefix(name, prefix); ok && stem != "" {
			return stem, true
		}
	}
	return "", false
}

// The suffixes of the present value of a variable, and of the one before.
var (
	presentSuffixes  = []string{"", "_n", "_cur", "_curr", "_current"}
	previousSuffixes = []string{"_old", "_prev", "_nm1", "old", "prev"}
)

// keepNextValues ends the step with x = x_new, unless a later line assigns x.
// If the rule reads an x_old that it never assigns, that moves up too.
func (s *Step) keepNextValues(b body) {
	mentioned, lastLine := Mentions(s.Formulas()...), map[string]int{}
	var nexts []source.Tokens
	for i, line := range s.Lines {
		for _, target := range line.Targets {
			name := nameOf(target)
			if _, isNext := stemOfNext(name); isNext && lastLine[name] == 0 && b.handsOn(name, s.Names[name]) {
				nexts = append(nexts, target)
			}
			lastLine[name] = i + 1
		}
	}
	var moves [][]string
	areEquations := true // no line assigns a present value, so the order of the lines tells nothing
	for _, target := range nexts {
		chain := chainOf(nameOf(target), mentioned, lastLine)
		areEquations = areEquations && (chain == nil || lastLine[chain[1]] == 0)
		moves = append(moves, chain)
	}
	defined := map[string]bool{}
	for _, chain := range moves {
		if chain != nil && areEquations {
			defined[chain[0]] = true
		}
	}
	if len(defined) > 0 {
		s.orderEquations(defined)
	}
	for i, chain := range moves {
		for back := len(chain) - 1; back > 0; back-- {
			s.assign(nexts[i], chain[back], chain[back-1])
		}
	}
}

// chainOf returns x_new, x and perhaps x_old, each of which hands its value to the next, or nil if x_new is a mere
// temporary. lastLine numbers from 1 the last line that assigns each name.
func chainOf(next string, mentioned map[string]bool, lastLine map[string]int) []string {
	stem, _ := stemOfNext(next)
	isMentioned := func(suffix string) bool { return mentioned[stem+suffix] }
	chain := []string{next}
	if at := slices.IndexFunc(presentSuffixes, isMentioned); at >= 0 {
		chain = append(chain, stem+presentSuffixes[at])
	}
	if at := slices.IndexFunc(previousSuffixes, isMentioned); at >= 0 {
		previous := stem + previousSuffixes[at]
		if len(chain) == 1 || lastLine[previous] == 0 {
			chain = append(chain, previous)
		}
	}
	if len(chain) == 1 || lastLine[chain[1]] >= lastLine[next] {
		return nil
	}
	return chain
}
