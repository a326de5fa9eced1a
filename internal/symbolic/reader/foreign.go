package reader

import (
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// foreignWords are the parameters that mean something else in the language from which they were copied.
var foreignWords = []struct {
	pattern pattern.Lazy
	meaning string
}{
	{pattern.New(`(?i)^(rand[nu]?|random|gauss(ian)?|(white_?)?noise|normal|wiener|brownian)(_?\w|\d+)?$|^d[WB](_?\w)?$`), "random noise, which has no flow; the command stability takes --temperature and --noise"},
	{pattern.New(`^(laplacian|laplace|lap|nabla2?|del2|d[xyz]{1,3})$`), "a derivative in space; no PDE is supported, so give the equations of its grid or its modes"},
	{pattern.New(`^(dt|Delta_?t|timestep|step_?size)$`), "the step size, which is h"},
	{pattern.New(`^(im|imag|1i)$`), "the imaginary unit, and terms are real; give the real and the imaginary part as coordinates"},
	{pattern.New(`^(nan|NaN|[iI]nf|Infinity|oo|None|null|[tT]rue|[fF]alse)$`), "a value that is no number"},
	{pattern.New(`^(M_PI|PI)$`), "the number pi"},
}

var (
	derivativeSubscript = pattern.New(`^([xyz]{1,4}|t{1,2}|[xyz]t|t[xyz]|d?dot|prime)$`)
	indexSubscript      = pattern.New(`^([ijkn]|[ijkn][pm]1|new|old|next|prev)$`)
)

// doubtForeign warns of a parameter that looks like the notation of another language.
func (r *Reader) doubtForeign(n *syntax.Node) error {
	if r.forWeights {
		return nil
	}
	for _, word := range foreignWords {
		if word.pattern().MatchString(n.Name) {
			return n.Place.Errorf("%s is read as a constant parameter, and looks like %s", n.Name, word.meaning)
		}
	}
	stem, subscript, _ := strings.Cut(n.Name, "_")
	switch {
	case subscript == "" || stem == "" || !r.chart.isCoordinate(stem) || stem == "p" && !r.chart.isFree:
	case derivativeSubscript().MatchString(subscript):
		return n.Place.Errorf("%s is read as a constant parameter, and looks like a derivative of the coordinate %s; no PDE is supported", n.Name, stem)
	case indexSubscript().MatchString(subscript):
		return n.Place.Errorf("%s is read as a constant parameter, and looks like another value of the coordinate %s", n.Name, stem)
	}
	return nil
}

// doubtNoise warns of an opaque function with the name of a random generator.
func doubtNoise(n *syntax.Node) error {
	if noise := foreignWords[0]; noise.pattern().MatchString(n.Name) {
		return n.Place.Errorf("%s is read as an unknown smooth function, and looks like %s", n.Name, noise.meaning)
	}
	return nil
}
