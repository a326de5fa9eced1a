package commands

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// systemOptions returns how formulas are read. Without --positions and --momenta, the
// user's texts may show that the position is called q.
func (p *problemFlags) systemOptions(dim int, settings []string, texts ...string) []bracket.Option {
	positions, momenta := p.coordinateNames(texts)
	opts := []bracket.Option{
		bracket.Dim(dim), bracket.Particles(p.particles), bracket.Positions(positions...), bracket.Momenta(momenta...),
		bracket.Set(settings...), bracket.OnWarning(p.console.warn),
	}
	if p.bodies != nil {
		opts = append(opts, p.bodies.Option())
	}
	return opts
}

var (
	spellsQ = pattern.New(`^q(_?[1-9]\d*|_[ijk])?$`)
	spellsX = pattern.New(`^x([1-9]\d*|_[ijk])?$`)
)

// coordinateNames returns the user's names for x and p, from the flags or the formulas, or nil for the usual ones.
func (p *problemFlags) coordinateNames(formulas []string) (positions, momenta []string) {
	var names []string
	for _, text := range append(p.typedTerms(), formulas...) {
		names = append(names, syntax.Names(text)...)
	}
	positions, momenta = nameList("positions", p.positions), nameList("momenta", p.momenta)
	if positions == nil && !slices.ContainsFunc(momenta, spellsQ().MatchString) && p.positionIsQ(names) {
		p.console.note("the terms hold q and no x, so q is the position")
		positions = []string{"q"}
	}
	// Where the momenta are not named, p_x and p_y plainly belong to x and y.
	var paired []string
	for _, position := range positions {
		paired = append(paired, "p_"+position)
	}
	if momenta == nil && slices.ContainsFunc(paired, func(name string) bool { return slices.Contains(names, name) }) {
		momenta = paired
	}
	return positions, momenta
}

// positionIsQ reports whether the names and the settings hold q and no x, and give q no value.
func (p *problemFlags) positionIsQ(names []string) bool {
	for _, setting := range p.definitions(p.settings) {
		left, right, _ := strings.Cut(setting, "=")
		if spellsQ().MatchString(reader.SetName(setting)) {
			return false
		}
		// The x of f(x)=… is the position only if f is used with it.
		if !slices.Contains(names, reader.SetName(left)) {
			names = append(names, slices.DeleteFunc(syntax.Names(right), spellsQ().MatchString)...)
		}
	}
	return slices.ContainsFunc(names, spellsQ().MatchString) && !slices.ContainsFunc(names, spellsX().MatchString)
}

// nameList splits a flag's list of names at commas and spaces.
func nameList(flag, text string) (names []string) {
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || syntax.IsBlank(r) }) {
		reader.Labelled("--"+flag, func() { names = append(names, fault.Must(syntax.ParseName(name))) })
	}
	return names
}
