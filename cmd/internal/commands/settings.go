package commands

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// allSettings returns the settings for the terms. One that gives p or t a value is for the weights alone.
func (p *problemFlags) allSettings(extra []string) []string {
	return slices.DeleteFunc(append(p.definitions(p.settings), extra...), func(setting string) bool {
		name := reader.SetName(setting)
		return syntax.IsCoordinate(name) && slices.Contains(p.weightNames, name)
	})
}

// weightSettings returns the settings for the weights.
func (p *problemFlags) weightSettings(extra []string) []string {
	settings := append(p.definitions(p.settings), extra...)
	for _, unit := range []string{"I", "i"} {
		if p.complex && !isSet(settings, unit) {
			settings = append(settings, unit+"=sqrt(-1)")
		}
	}
	return settings
}

// isSet reports whether one of the settings gives this name a value.
func isSet(settings []string, name string) bool {
	return slices.ContainsFunc(settings, func(setting string) bool { return reader.SetName(setting) == name })
}

// warnOfUnusedSettings looks for each name that is set among the names in the texts.
func (p *problemFlags) warnOfUnusedSettings(texts ...string) {
	var set []string
	for _, setting := range p.definitions(p.settings) {
		left, right, _ := strings.Cut(setting, "=")
		set, texts = append(set, reader.SetName(left)), append(texts, right)
	}
	if set == nil {
		return
	}
	texts = slices.Concat(texts, p.fields, p.brackets, p.operators, []string{p.rule, p.tableau, p.temperature})
	var used []string
	for _, text := range slices.AppendSeq(texts, maps.Values(p.read)) {
		used = append(used, syntax.Names(text)...)
		used = append(used, anyWord().FindAllString(text, -1)...)
	}
	for _, name := range set {
		if !slices.ContainsFunc(used, func(other string) bool { return takesFrom(other, name) }) {
			p.console.warn("--set gives a value to " + name + ", which nothing uses" + fault.Suggestion(name, used))
		}
	}
}

var anyWord = pattern.New(`[A-Za-z]\w*`)

// takesFrom reports whether a name in a formula takes its value from a name that is set.
func takesFrom(used, set string) bool {
	if used == set || strings.HasPrefix(used, set+"_") { // a list, or one value for all particles
		return true
	}
	// An entry such as M_12 serves the whole M, and the M_ij within a sum.
	matrix, _, isEntry := strings.Cut(set, "_")
	return isEntry && (used == matrix || isIndexed(used) && strings.HasPrefix(used, matrix+"_"))
}

// isIndexed reports whether a name is like the m_i or M_ij within a sum.
func isIndexed(name string) bool {
	stem := strings.TrimRightFunc(name, unicode.IsLower)
	return strings.HasSuffix(stem, "_") && len(name)-len(stem) <= 2
}
