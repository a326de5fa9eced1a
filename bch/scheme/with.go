package scheme

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// With returns the scheme with values for parameters of its weights, as in "a=1/5". Other settings change nothing.
func (s Scheme) With(settings ...string) (_ Scheme, err error) {
	defer ring.Begin().End(&err)
	s.pin.Hold()
	values, r := map[*ring.Gen]ring.Poly{}, reader.NewForWeights(settings, nil)
	s.items = slices.Clone(s.items)
	for i, it := range s.items {
		for _, g := range it.value.Symbols() {
			if r.IsSet(g.Name) {
				values[g] = r.Parameter(&syntax.Node{Kind: syntax.Name, Name: g.Name})
			}
		}
		s.items[i].value = it.value.Substitute(values)
	}
	return s.pinned(), nil
}
