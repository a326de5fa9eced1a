package reader

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Chart translates between the user's coordinates and x, p, x1, p1, …, which stand for
// them inside. The zero value changes no name.
type Chart struct {
	positions, momenta []string
	isFree             bool              // only the listed names are coordinates, and none is a vector
	inner              map[string]string // of a free chart, by the spelling that sameComponent takes for one
}

// displaced starts the inner name of a parameter that is spelt like an inner coordinate.
const displaced = "own_"

// NewChart takes one name for the whole vector, or one for each component. An empty list keeps x or p.
func NewChart(positions, momenta []string) Chart {
	var seen []string
	canonical := func(texts []string, usual string) (names []string) {
		for _, text := range texts {
			name := fault.Must(syntax.ParseName(text))
			_, familiar := syntax.Familiar(name)
			switch {
			case name == "s" || name == "t" || name == "p_t" || name == "h" || familiar || isBuiltin(name):
				fault.Raisef("%s has a meaning of its own, and cannot name a position or a momentum", name)
			case slices.Contains(seen, name):
				fault.Raisef("%s names two coordinates", name)
			}
			names, seen = append(names, name), append(seen, name)
		}
		if len(texts) == 0 && slices.Contains(seen, usual) {
			fault.Raisef("%s names two coordinates; name both the positions and the momenta", usual)
		}
		return names
	}
	c := Chart{positions: canonical(positions, "x")}
	c.momenta = canonical(momenta, "p")
	if len(positions) == 0 && slices.Contains(c.momenta, "x") {
		fault.Raisef("x names two coordinates; name both the positions and the momenta")
	}
	if len(positions) > 1 && len(momenta) > 1 && len(positions) != len(momenta) {
		fault.Raisef("%d positions are named and %d momenta", len(positions), len(momenta))
	}
	return c
}

// NewFreeChart makes just these names coordinates: they become the positions, and x, p and s are
// names like any other. With directions, d_NAME becomes the momentum of each.
func NewFreeChart(names []string, withDirections bool) Chart {
	c := Chart{positions: names, isFree: true}
	for _, name := range names {
		if name == "h" || name == "pi" || syntax.IsElementary(name) {
			fault.Raisef("%s has a meaning of its own, and cannot name a coordinate", name)
		}
		if withDirections {
			c.momenta = append(c.momenta, "d_"+name)
		}
	}
	c.inner = map[string]string{}
	for _, letter := range []string{"p", "x"} {
		inner := ring.Dim(len(names)).Names(letter)
		for i, name := range slices.Backward(c.namesOf(letter)) {
			c.inner[componentSpelling(name)] = inner[i]
		}
	}
	return c
}

// IsPlain reports whether the chart changes no name.
func (c Chart) IsPlain() bool { return !c.isFree && len(c.positions)+len(c.momenta) == 0 }

// Accept is Inner for a caller who may also use the inner names. Own holds the user's parameters, which go first.
func (c Chart) Accept(name string, own map[string]bool) string {
	if inner := c.Inner(name); inner != displaced+name || own[name] {
		return inner
	}
	return name
}

func (c Chart) freeInner(name string) string {
	if inner, ok := c.inner[componentSpelling(name)]; ok {
		return inner
	}
	if syntax.IsCoordinate(name) && name != "t" {
		return displaced + name
	}
	return name
}

// Dim is the dimension that lists of names fix, or 0.
func (c Chart) Dim() int {
	if n := max(len(c.positions), len(c.momenta)); n > 1 {
		return n
	}
	return 0
}

func (c Chart) namesOf(letter string) []string {
	if letter == "x" {
		return c.positions
	}
	return c.momenta
}

// Inner returns the name by which a typed one goes inside.
func (c Chart) Inner(name string) string {
	if c.isFree {
		return c.freeInner(name)
	}
	for _, letter := range []string{"x", "p"} {
		names := c.namesOf(letter)
		if len(names) == 1 {
			if name == names[0] {
				return letter
			}
			index, isComponent := strings.CutPrefix(name, names[0])
			component := letter + strings.TrimPrefix(index, "_")
			if _, _, ok := syntax.Component(component); ok && isComponent {
				return component
			}
		} else if i := slices.IndexFunc(names, func(other string) bool { return sameComponent(name, other) }); i >= 0 {
			return letter + strconv.Itoa(i+1)
		}
	}
	for _, letter := range []string{"x", "p"} {
		if len(c.namesOf(letter)) > 1 && name == sharedLetter(c.namesOf(letter)) {
			return letter
		}
	}
	if letter := vectorOf(name); letter != "" && c.namesOf(letter) != nil {
		return displaced + name
	}
	return name
}

// sameComponent takes q_1 for q1.
func sameComponent(a, b string) bool { return componentSpelling(a) == componentSpelling(b) }

func componentSpelling(name string) string {
	if strings.TrimRight(name, "0123456789") == name || strings.Count(name, "_") > 1 {
		return name
	}
	return strings.Replace(name, "_", "", 1)
}

// sharedLetter returns the p of p_x, p_y, which stands for the vector of them, or "".
func sharedLetter(names []string) string {
	letter := names[0][:1]
	startsOtherwise := func(name string) bool { return name[:1] != letter }
	if !strings.Contains("xpq", letter) || slices.ContainsFunc(names, startsOtherwise) {
		return ""
	}
	return letter
}

// vectorOf returns "x" for x and its components, "p" for p and its, and otherwise "".
func vectorOf(name string) string {
	if ring.IsVectorName(name) {
		return name
	}
	letter, _, _ := syntax.Component(name)
	return letter
}

// Outer returns the user's name for an inner one.
func (c Chart) Outer(name string) string {
	if own, ok := strings.CutPrefix(name, displaced); ok && c.Inner(own) == name {
		return own
	}
	letter := vectorOf(name)
	if letter == "" {
		return name
	}
	_, index, _ := syntax.Component(name)
	switch names := c.namesOf(letter); {
	case len(names) == 1:
		return names[0] + name[1:]
	case 0 < index && index <= len(names):
		return names[index-1]
	}
	return name
}

// isCoordinate reports whether a typed name is a position or a momentum.
func (c Chart) isCoordinate(name string) bool { return vectorOf(c.Inner(name)) != "" }
