package reader

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

var (
	noiseWord = pattern.New(`(?i)^(rand[nu]?|random|gauss(ian)?|(white_?)?noise|normal|wiener|brownian)(_?\w|\d+)?$` +
		`|^d[WB](_?\w)?$`)
	derivativeSubscripts = strings.Fields("t tt xt yt zt tx ty tz dot ddot prime")
	indexSubscripts      = strings.Fields("i j k n ip1 jp1 kp1 np1 im1 jm1 km1 nm1 new old next prev")
)

const noiseMeaning = "random noise, which has no flow; " + option.Noise

// foreignMeaning returns what a parameter means in the language from which it was probably copied, or "".
func foreignMeaning(name string) string {
	const inSpace = "a derivative in space; no PDE is supported, so give the equations of its grid or its modes"
	switch name {
	case "laplacian", "laplace", "lap", "nabla", "nabla2", "del2":
		return inSpace
	case "dt", "Deltat", "Delta_t", "timestep", "stepsize", "step_size":
		return "the step size, which is h"
	case "im", "imag":
		return "the imaginary unit, and terms are real; give the real and the imaginary part as coordinates"
	case "nan", "NaN", "inf", "Inf", "Infinity", "oo", "None", "null", "true", "True", "false", "False":
		return "a value that is no number"
	case "M_PI", "PI":
		return "the number pi"
	}
	if axes, ok := strings.CutPrefix(name, "d"); ok && spellsAxes(axes, 3) {
		return inSpace
	}
	if noiseWord().MatchString(name) {
		return noiseMeaning
	}
	return ""
}

// spellsAxes reports whether a text is like xxy, with at most so many letters.
func spellsAxes(text string, most int) bool {
	return text != "" && len(text) <= most && strings.Trim(text, "xyz") == ""
}

// doubtForeign warns of a parameter that looks like the notation of another language.
func (r *Reader) doubtForeign(n *syntax.Node) error {
	if r.forWeights {
		return nil
	}
	if meaning := foreignMeaning(n.Name); meaning != "" {
		return n.Place.Errorf("%s is read as a constant parameter, and looks like %s", n.Name, meaning)
	}
	stem, subscript, _ := strings.Cut(n.Name, "_")
	switch {
	case subscript == "" || stem == "" || !r.chart.isCoordinate(stem) || stem == "p" && !r.chart.isFree:
	case spellsAxes(subscript, 4) || slices.Contains(derivativeSubscripts, subscript):
		return n.Place.Errorf("%s is read as a constant parameter, "+
			"and looks like a derivative of the coordinate %s; no PDE is supported", n.Name, stem)
	case slices.Contains(indexSubscripts, subscript):
		return n.Place.Errorf("%s is read as a constant parameter, and looks like another value of the coordinate %s",
			n.Name, stem)
	}
	return nil
}

// doubtNoise warns of an opaque function with the name of a random generator.
func doubtNoise(n *syntax.Node) error {
	if noiseWord().MatchString(n.Name) {
		return n.Place.Errorf("%s is read as an unknown smooth function, and looks like %s", n.Name, noiseMeaning)
	}
	return nil
}

// doubtZeroBased warns of the x0 in x0^4 + x1^4. Beside x alone, as in (x - x0)^2, it is an ordinary parameter.
func (r *Reader) doubtZeroBased(formulas []Formula) {
	var vectors []string // the user's names for those whose components are numbered
	for _, letter := range []string{"x", "p"} {
		if !r.chart.isFree && len(r.chart.namesOf(letter)) <= 1 {
			vectors = append(vectors, r.chart.Outer(letter))
		}
	}
	var zeroth []*syntax.Node
	hasComponent := false
	r.walk(formulas, func(n *syntax.Node, bound bool) {
		if n.Kind != syntax.Name {
			return
		}
		if letter, _, ok := syntax.Component(n.Name); ok && slices.Contains(vectors, r.chart.Outer(letter)) {
			hasComponent = true
		}
		stem, endsInZero := strings.CutSuffix(n.Name, "0")
		isNew := !slices.ContainsFunc(zeroth, func(other *syntax.Node) bool { return other.Name == n.Name })
		if endsInZero && isNew && !bound && slices.Contains(vectors, strings.TrimSuffix(stem, "_")) {
			zeroth = append(zeroth, n)
		}
	})
	for _, n := range zeroth {
		if hasComponent && !r.IsSet(n.Name) && !r.isParticle(n.Name) {
			r.warn("", n.Place.Errorf("%s is read as a constant parameter, since components are numbered from 1; "+
				"renumber them, or name them with %s", n.Name, option.Coordinates))
		}
	}
}
