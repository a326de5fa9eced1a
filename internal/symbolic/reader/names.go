package reader

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// names records how each name is used, across all formulas of a reader.
type names struct {
	parameters   map[string]fault.Place
	calls        map[string]*syntax.Node // the first call of each opaque function
	fields       map[string]bool         // written as ∇f, ∂f/∂x or f''(p,p): a bare f is a function
	variables    map[string][]string     // by which each of those is differentiated
	spellings    map[string]string
	marksContact bool // some bracket is written {A,B}_c
}

func newNames() names {
	return names{
		parameters: map[string]fault.Place{}, calls: map[string]*syntax.Node{}, fields: map[string]bool{},
		variables: map[string][]string{}, spellings: map[string]string{},
	}
}

// arguments returns what a bare function depends on. One that is differentiated by p or
// s is a function on phase space, since fewer arguments would make its derivatives vanish.
func (ns *names) arguments(function string) []string {
	by := ns.variables[function]
	if slices.Equal(by, []string{"t"}) {
		return by
	}
	arguments := []string{"x"}
	if slices.Contains(by, "p") || slices.Contains(by, "s") {
		arguments = append(arguments, "p")
	}
	for _, variable := range slices.Sorted(slices.Values(by)) {
		if !slices.Contains(arguments, variable) {
			arguments = append(arguments, variable)
		}
	}
	return arguments
}

// differentiate records that a bare name under ∇ or ∂, or a power of it, is a function.
func (ns *names) differentiate(operand *syntax.Node, variable string) {
	for operand.Kind == syntax.Power || operand.ByOperator {
		operand = operand.Args[0]
	}
	if operand.Kind != syntax.Name || syntax.IsCoordinate(operand.Name) || operand.Name == variable {
		return
	}
	variable = cmp.Or(vectorOf(variable), variable, "x")
	ns.fields[operand.Name] = true
	if !slices.Contains(ns.variables[operand.Name], variable) {
		ns.variables[operand.Name] = append(ns.variables[operand.Name], variable)
	}
}

// spell refuses two signs that a reader tells apart and that have one name here.
func (r *Reader) spell(n *syntax.Node) {
	ns := &r.names
	if n.IsFromModule() {
		return
	}
	earlier, seen := ns.spellings[n.Name]
	isFont := func(spelling string) bool { return strings.HasPrefix(spelling, `\math`) }
	// \phi and \varphi are variants, while \phi and φ are one sign in two notations.
	isVariant := earlier != "" && n.Spelling != "" && earlier != n.Spelling && earlier[0] == n.Spelling[0]
	switch {
	case !seen || earlier == "" && !isFont(n.Spelling):
		ns.spellings[n.Name] = n.Spelling
	case isFont(earlier) != isFont(n.Spelling), isVariant:
		n.Place.Raisef("%s stands in two forms, which would be read as one symbol; give one of them another name",
			r.chart.Outer(n.Name))
	}
}

func isBuiltin(name string) bool {
	return syntax.IsElementary(name) || name == "diff" || name == "ddt"
}

// survey records the names in a formula, and returns warnings about doubtful ones.
func (r *Reader) survey(root *syntax.Node) (warnings []error) {
	ns := &r.names
	root.Walk(func(n *syntax.Node) {
		var warning error
		if n.Kind == syntax.Name || n.Kind == syntax.Call {
			r.spell(n)
		}
		switch {
		case r.isParticle(n.Name):
		case n.Kind == syntax.Gradient:
			ns.differentiate(n.Args[0], n.Name)
		case n.ByOperator:
			ns.differentiate(n.Args[0], n.Args[1].Name)
		case n.Kind == syntax.Braces:
			ns.marksContact = ns.marksContact || n.Name != ""
		case n.Kind == syntax.Product:
			warning = doubtMetric(n)
		case n.Kind == syntax.Name && !syntax.IsCoordinate(n.Name):
			if _, known := ns.parameters[n.Name]; !known {
				ns.parameters[n.Name], warning = n.Place, cmp.Or(r.doubtParameter(n), r.doubtForeign(n))
			}
		case n.Kind == syntax.Name:
			warning = r.doubtComponent(n)
		case n.Kind == syntax.Call && n.Name == "square" && n.HoldsTime():
			warning = n.Place.Errorf("read as the second power, as in NumPy, and not as a square wave")
		case n.Kind == syntax.Call && !isBuiltin(n.Name):
			if n.Vectors != nil && len(n.Args) == 1 && n.Args[0].IsName("x") {
				ns.fields[n.Name] = true
			}
			if _, familiar := syntax.Familiar(n.Name); !familiar && ns.calls[n.Name] == nil && !isContraction(n) {
				ns.calls[n.Name], warning = n, cmp.Or(doubtNoise(n), doubtFunction(n, r.chart.Outer(n.Name)))
			}
		}
		isVariable := n.Kind == syntax.Name && r.IsVariable != nil && r.IsVariable(n.Name)
		if warning != nil && !isVariable && !r.setNames[r.chart.Outer(n.Name)] {
			warnings = append(warnings, warning)
		}
	})
	return warnings
}

// doubtMetric finds the M(x) of p·M(x)·p.
func doubtMetric(product *syntax.Node) error {
	for i, factor := range product.Args[:len(product.Args)-1] {
		if factor.Kind == syntax.Power {
			factor = factor.Args[0]
		}
		isFunction := factor.Kind == syntax.Call && len(factor.Slots) == 0 && !isBuiltin(factor.Name)
		next := product.Args[i+1]
		isDotted := product.Ops[i] == '.' || product.Ops[i+1] == '.' && isFunction && syntax.IsMatrixName(factor.Name)
		if isFunction && isDotted && (next.IsName("p") || next.IsName("x") || next.Kind == syntax.Gradient) {
			return factor.Place.Errorf("%s is read as a scalar function; "+
				"a matrix that varies needs components", factor.Name)
		}
	}
	return nil
}

// doubtComponent finds the L1 that may be a length, where the momentum is called L.
func (r *Reader) doubtComponent(n *syntax.Node) error {
	letter, _, ok := syntax.Component(n.Name)
	if names := r.chart.namesOf(letter); ok && len(names) == 1 && !strings.Contains("xpq", names[0]) {
		return n.Place.Errorf("read as a component of %s", names[0])
	}
	return nil
}

// isContraction reports whether a call has the form f'(p) or f'(∇g), which for a
// function of x means its gradient dotted with that vector.
func isContraction(n *syntax.Node) bool {
	if len(n.Slots) != 1 || len(n.Args) != 1 || n.Vectors != nil {
		return false
	}
	return n.Args[0].IsName("p") || n.Args[0].Kind == syntax.Gradient
}

// checkCall refuses a name that is used both as a parameter and as a function.
func (r *Reader) checkCall(n *syntax.Node) {
	if _, isParameter := r.names.parameters[n.Name]; isParameter && !r.names.fields[n.Name] {
		n.Place.Raisef("%[1]s is used both as a parameter and as a function; "+
			"write %[1]s*(…) for a product, or give the function its argument everywhere", r.chart.Outer(n.Name))
	}
}

// coordinateRun splits a name such as x1p2 into the coordinates that spell it. It returns nil for any other name.
func coordinateRun(name string) (parts []string) {
	for name != "" {
		rest := name[1:]
		switch name[0] {
		case 'x', 'p':
			rest = strings.TrimLeft(rest, "0123456789")
		case 's', 't':
		default:
			return nil
		}
		parts, name = append(parts, name[:len(name)-len(rest)]), rest
	}
	return parts
}

// hasFreeIndex reports whether a name is like the x_i that is left of a sum with no range.
func hasFreeIndex(name string) bool {
	stem, index, _ := strings.Cut(name, "_")
	return (stem == "x" || stem == "p" || stem == "Sigma") && (index == "i" || index == "j" || index == "k")
}

// likeCoordinate matches what a textbook means as a part of a particle's state.
var likeCoordinate = pattern.New(`^([ryzv](_\d+)+|[xp]_\d+_[xyz])$`)

func (r *Reader) doubtParameter(n *syntax.Node) error {
	switch outer := r.chart.Outer(n.Name); {
	case r.forWeights && (n.Name == "I" || n.Name == "i"):
		return n.Place.Errorf("%s is read as a parameter; %s", n.Name, option.ImaginaryUnit)
	case outer != n.Name && r.chart.isFree: // the coordinates are plain to see
		return nil
	case outer != n.Name:
		return n.Place.Errorf("%s is read as a parameter, since the coordinates have other names", outer)
	case r.Particles > 0 && likeCoordinate().MatchString(n.Name) && !r.setNames[stemOf(n.Name)] && !r.isCovered(n.Name):
		return n.Place.Errorf("read as a parameter; a position is x_i, its third component x_{i,3}, " +
			"a distance |x_i-x_j| and a velocity p_i/m_i")
	case r.Particles > 0 && (stemOf(n.Name) == "x" || stemOf(n.Name) == "p") && len(n.Name) > 2 &&
		r.lists[stemOf(n.Name[2:])] > 0:
		return n.Place.Errorf("read as a parameter, since a list cannot number the particles; write each bond out")
	case hasFreeIndex(n.Name):
		return n.Place.Errorf("read as one parameter; %s", syntax.SumReach)
	}
	parts := coordinateRun(n.Name)
	for cut := 2; cut < min(len(n.Name), len("epsilon")+1); cut++ {
		if _, greek := syntax.GreekLetter(n.Name[:cut]); greek && coordinateRun(n.Name[cut:]) != nil {
			parts = []string{n.Name[:cut], n.Name[cut:]}
		}
	}
	if len(parts) < 2 {
		return nil
	}
	return n.Place.Errorf("read as one parameter named %s; write %s for a product", n.Name, strings.Join(parts, "*"))
}

// doubtFunction finds the misspelt function, and the product that looks like a call. The name is the typed one.
func doubtFunction(n *syntax.Node, name string) error {
	_, greek := syntax.GreekLetter(name)
	known := append(syntax.ElementaryNames(), "diff", "grad")
	near := fault.Nearest(name, known)
	isOneSlipAway := near != "" && fault.Distance(strings.ToLower(name), near) < 2
	if len(name) > 2 && !greek && isOneSlipAway {
		return n.Place.Errorf("%s is read as an unknown function; did you mean %s?", name, near)
	}
	if len(name) > 1 && syntax.IsCoordinate(name[:1]) && syntax.IsElementary(name[1:]) {
		return n.Place.Errorf("%s is read as an unknown function; write %s*%s for a product", name, name[:1], name[1:])
	}
	if len(n.Slots) == 0 && len(n.Args) == 1 && strings.EqualFold(name, "theta") && n.Args[0].Kind == syntax.Sum {
		return n.Place.Errorf("%s is read as an unknown function; write heaviside(…) for the step, "+
			"or %[1]s*(…) for a product", name)
	}
	if len(n.Slots) == 0 && len(n.Args) == 1 && couldBeFactor(n.Args[0], name) {
		return n.Place.Errorf("%s is read as an unknown function; write %s*(…) for a product", name, name)
	}
	return nil
}

var customaryFunction = pattern.New(`^([fguFGUVWT]|beta)(_?\d+|_\w+)?$`)

// couldBeFactor reports whether name(arg) may well mean a product.
func couldBeFactor(arg *syntax.Node, name string) bool {
	switch {
	case arg.Kind == syntax.Sum || arg.Kind == syntax.Number:
		return true
	case arg.Kind == syntax.Name || arg.Kind == syntax.Norm || arg.Kind == syntax.Call && !isBuiltin(arg.Name):
		return false
	}
	return !customaryFunction().MatchString(name)
}
