package reader

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// indexedSetting is one such as r_{ij}=|x_i-x_j|, which holds for all values of its indices.
// The lexer spells names with those values, so its body is parsed anew for each.
type indexedSetting struct {
	letters string
	body    fault.Place
	dialect syntax.Dialect
	// isDoubtful says that an index is repeated, or that another setting covers the same names.
	isDoubtful bool
}

// indexedKey tells the settings of one stem apart by the number of their indices.
type indexedKey struct {
	stem    string
	indices int
}

var (
	indexedName = pattern.New(`^([^_]+)_([i-l](?:_?[i-l])*|n)$`)
	// partlyIndexed matches k_{1j} and k_{i,N}.
	partlyIndexed = pattern.New(`^[^_]+_((\d+|N)_?[i-l]|[i-l]_?(\d+|N))$`)
)

// defineIndexed takes a setting if it is of this kind.
func (r *Reader) defineIndexed(setting string) (isTaken bool) {
	left, _, hasValue := strings.Cut(setting, "=")
	name, err := syntax.ParseName(left)
	match := indexedName().FindStringSubmatch(name)
	if r.Particles > 0 && partlyIndexed().MatchString(name) {
		fault.Raisef("%s mixes a number and an index; set all values at once, and single ones as in k_{1,2}=…", name)
	}
	if err != nil || !hasValue || match == nil {
		return false
	}
	if match[2] == "n" && !slices.Contains(syntax.Names(setting[len(left):]), "n") { // the n of ω_n is a label
		return false
	}
	plainName, plainBody, warnings, asFormula := syntax.ParseEquation(setting, r.dialectOf(setting))
	if values, isList := r.listIn(setting, asFormula); isList && len(match[2]) == 1 && !r.setNames[match[1]] {
		r.defineList(match[1], values) // q_i=1,-1 is q=1,-1
		return true
	}
	body := fault.Place{Source: setting, Start: len(left) + len("="), End: len(setting)}
	s := indexedSetting{letters: strings.ReplaceAll(match[2], "_", ""), body: body, dialect: r.dialectOf(setting)}
	s.dialect.Literals = false // 2j is a product here
	key := indexedKey{r.chart.Inner(match[1]), len(s.letters)}
	_, isTwice := r.indexed[key]
	s.isDoubtful = isTwice || len(list.Set([]rune(s.letters))) < len(s.letters)
	r.indexed[key] = s
	isIndexed := func(name string) bool {
		_, subscript, _ := strings.Cut(name, "_")
		return strings.ContainsAny(subscript, s.letters) || len(name) == 1 && strings.Contains(s.letters, name)
	}
	if !slices.ContainsFunc(syntax.Names(body.Text()), isIndexed) && !strings.Contains(body.Text(), "_{") {
		return false
	}
	if asFormula == nil { // outside a sum, K_i is a name like any other
		before := len(r.warnings)
		r.addDefinition(plainName, plainBody, warnings)
		r.warnings = r.warnings[:before] // they are about the free indices, and come again for one that stays free
		maps.DeleteFunc(r.names.parameters, func(name string, _ fault.Place) bool { return hasFreeIndex(name) })
	}
	return true
}

// refuseIndexedLists finds m_i=2 beside m=1,2.
func (r *Reader) refuseIndexedLists() {
	for _, stem := range slices.Sorted(maps.Keys(r.lists)) {
		if s, isTwice := r.indexed[indexedKey{stem, 1}]; isTwice && r.Particles > 0 {
			fault.Raisef("%s_%s is set twice, since %[1]s is a list", stem, s.letters)
		}
	}
}

// indexedSettingOf returns the setting that covers a name such as r_1_2, and the values of its indices.
func (r *Reader) indexedSettingOf(name string) (s indexedSetting, indices map[string]int, ok bool) {
	stem, subscripts, _ := strings.Cut(name, "_")
	s, ok = r.indexed[indexedKey{stem, strings.Count(name, "_")}]
	if !ok {
		return s, nil, false
	}
	indices = map[string]int{}
	for i, subscript := range strings.Split(subscripts, "_") {
		value, err := strconv.Atoi(subscript)
		if err != nil {
			return s, nil, false
		}
		indices[s.letters[i:i+1]] = value
	}
	return s, indices, true
}

// byIndexedSetting evaluates a name that such a setting covers, unless one of its own goes first.
func (e *evaluator) byIndexedSetting(n *syntax.Node) (_ value, ok bool) {
	s, indices, ok := e.indexedSettingOf(n.Name)
	if !ok || e.IsSet(n.Name) || e.Particles > 0 && e.IsSet(joinedEntry(n.Name)) {
		return value{}, false
	}
	if s.isDoubtful {
		n.Place.Raisef("%s takes one setting with distinct indices, which holds for all their values; "+
			"leave a case out by the range of the sum", stemOf(n.Name))
	}
	if e.loop != nil && holdsStandIn(n.Name) && e.hasExceptions(stemOf(n.Name)) {
		e.loop.giveUp("has a name that is set for some of its indices")
	}
	s.dialect.Indices, s.dialect.LoopsFrom = indices, 0
	body, warnings, err := syntax.ParseAt(s.body, s.dialect)
	fault.Check(err)
	e.Adopt("setting", body, warnings)
	e.calls-- // the limit on summands bounds these uses
	return e.enter(&definition{name: n.Name, body: body}, n.Place, nil), true
}

// hasExceptions reports whether some name with this stem and a number is set, as k_1 may be beside k_i.
func (r *Reader) hasExceptions(stem string) bool {
	for name := range r.definitions {
		if subscript, ok := strings.CutPrefix(name, stem+"_"); ok && strings.ContainsAny(subscript, "0123456789") {
			return true
		}
	}
	return false
}

// isCovered reports whether a name has its value from a list, from one for all particles, or from an indexed setting.
func (r *Reader) isCovered(name string) bool {
	_, _, isIndexed := r.indexedSettingOf(name)
	return isIndexed || r.Particles > 0 && (r.IsSet(stemOf(name)) || r.IsSet(joinedEntry(name)))
}

// isCoveredNumber is isCovered for a name that would otherwise be taken for an unknown function.
func (r *Reader) isCoveredNumber(name string) bool {
	stem := r.definitions[stemOf(name)]
	return isNumbered().MatchString(name) && r.isCovered(name) && (stem == nil || stem.formals == nil)
}

var isNumbered = pattern.New(`^[^_]+(_\d+)+$`)

// refuseOtherIndices finds the r_{12} or d_{ij,3} that misses a setting with two indices, and would be a parameter.
func (e *evaluator) refuseOtherIndices(n *syntax.Node) {
	if e.Particles == 0 || len(e.active) > 0 || !isNumbered().MatchString(n.Name) {
		return
	}
	for count := 1; count <= len("ijkl"); count++ {
		if s, isSet := e.indexed[indexedKey{stemOf(n.Name), count}]; isSet {
			n.Place.Raisef("%s is set with the indices %s, and this has another number of them; "+
				"part numbers by commas, as in r_{1,2}", stemOf(n.Name), s.letters)
		}
	}
}

// joinedEntry returns k_12 for k_1_2, and "" unless the name has two subscripts of one digit.
func joinedEntry(name string) string {
	if match := twoDigits().FindStringSubmatch(name); match != nil {
		return match[1] + match[2]
	}
	return ""
}

var twoDigits = pattern.New(`^([^_]+_\d)_(\d)$`)
