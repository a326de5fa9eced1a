package scheme

import (
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// weightReader evaluates weights and judges their digits.
type weightReader struct{ digits.Reader }

const figures = "0123456789"

// newWeightReader takes the text in which the weights stand, to compare their lengths.
func newWeightReader(text string, settings []string) *weightReader {
	alone := map[string]bool{}
	standsAlone := func(name string) bool {
		if _, ok := alone[name]; !ok {
			alone[name] = syntax.StandsAlone(text, name)
		}
		return alone[name]
	}
	r := &weightReader{digits.Reader{Reader: reader.NewForWeights(settings, standsAlone)}}
	r.Measure(text)
	return r
}

func (r *weightReader) read(place fault.Place) weight { return r.evaluate(r.ParseAt("", place).Node) }

func (r *weightReader) evaluate(node *syntax.Node) (w weight) {
	w.value, w.slack = r.Evaluate(node)
	return w
}
