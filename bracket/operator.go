package bracket

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

const (
	pauliAxes = "IXYZ" // in the order of structure.Letter
	digits    = "0123456789"
	// siteDigits is the length of the longest number of a site.
	siteDigits = 9
)

// likePauli matches the names that nobody means as a coupling.
var likePauli = pattern.New(`^([IXYZ]+|[IXYZ]_\w+|([IXYZ]+\d*)+|[xyz]\d+|sigma_?[xyz]\w*|[Ss]_?[xyz]_?\d+|i)$`)

const noCoupling = "%s is no coupling: a Pauli matrix is X, Y or Z with its site, as in X0 Z1, " +
	"and stands in the term itself; the imaginary unit is sqrt(-1)"

// lettersIn returns the matrices of a name such as X0, X_0 or X0Z1, and nil for any other name.
func lettersIn(name string) (letters []structure.Letter) {
	for name != "" {
		axis := strings.IndexByte(pauliAxes, name[0])
		numbered := strings.TrimPrefix(name[1:], "_")
		name = strings.TrimLeft(numbered, digits)
		site, ok := siteNumber(numbered[:len(numbered)-len(name)])
		if axis < 0 || !ok {
			return nil
		}
		letters = append(letters, structure.Letter{Site: site, Axis: axis})
	}
	return letters
}

func siteNumber(text string) (site int, ok bool) {
	if text == "" || len(text) > siteDigits || strings.Trim(text, digits) != "" {
		return 0, false
	}
	site, err := strconv.Atoi(text)
	return site, err == nil
}

func lettersOf(n *syntax.Node) []structure.Letter {
	if n.Kind != syntax.Name {
		return nil
	}
	return lettersIn(n.Name)
}

// operatorReader evaluates formulas whose products do not commute. It leaves the scalars in them to the usual reader.
type operatorReader struct {
	*reader.Reader
	pauli *structure.Pauli
	named map[string]ring.Poly // terms, and fermion operators
	ranks map[ring.Mono]int    // the order of the strings as typed, if it is needed
}

// newOperatorReader takes the sites and the names of terms that are known beyond the formulas.
func newOperatorReader(r *reader.Reader, sites []int, terms []string, formulas ...reader.Formula) *operatorReader {
	names := map[string]bool{}
	sites = slices.Clone(sites)
	var idle []int
	var ladders []ladder
	visit := func(n *syntax.Node) {
		refuseSpinProduct(r, n)
		if n.Kind != syntax.Name || names[n.Name] {
			return
		}
		names[n.Name] = true
		letters, typed := lettersOf(n), r.Chart().Outer(n.Name)
		if l, ok := ladderNamed(n.Name); ok {
			ladders, letters = append(ladders, l), l.pauliString('X')
		}
		if letters == nil && !r.IsSet(n.Name) && !slices.Contains(terms, typed) && likePauli().MatchString(typed) {
			n.Place.Raisef(noCoupling, typed)
		}
		isOccupation := typed != "n" && strings.TrimRight(typed, "_0123456789") == "n"
		if isOccupation && !r.IsSet(n.Name) {
			r.Warnf("%s is read as a coupling; write the occupation of a qubit as (1 - Z)/2", typed)
		}
		for _, l := range letters {
			if l.Axis == 0 {
				idle = append(idle, l.Site)
			} else {
				sites = append(sites, l.Site)
			}
		}
	}
	for _, f := range formulas {
		reader.Labelled(f.Label, func() { f.Node.Walk(visit) })
	}
	if len(sites) == 0 {
		sites = idle
	}
	r.Complex = true
	e := &operatorReader{Reader: r, pauli: structure.NewPauli(sites), named: map[string]ring.Poly{}}
	for _, site := range idle {
		e.pauli.Width = max(e.pauli.Width, site+1)
	}
	for _, l := range ladders {
		e.named[l.name()] = l.jordanWigner(e.pauli)
	}
	return e
}

var likeSpin = pattern.New(`^(sigma|tau|[Ss])(_hat)?_?\d+$`)

// refuseSpinProduct finds S_0·S_1, which would be the product of two couplings.
func refuseSpinProduct(r *reader.Reader, product *syntax.Node) {
	isSpin := func(n *syntax.Node) bool {
		return n.Kind == syntax.Name && !r.IsSet(n.Name) && likeSpin().MatchString(r.Chart().Outer(n.Name))
	}
	for i := 1; product.Kind == syntax.Product && i < len(product.Args); i++ {
		if isSpin(product.Args[i-1]) && isSpin(product.Args[i]) {
			product.Place.Raisef("write a product of spins in Pauli matrices, as in X0 X1 + Y0 Y1 + Z0 Z1")
		}
	}
}

// hermitian returns the value of a term, less an imaginary part that is only the rounding of its decimals.
func (e *operatorReader) hermitian(f reader.Formula) ring.Poly {
	// Integrals that should be equal differ by some hundred roundings of a float64 at most.
	const rounding = 1e-13
	re, im := e.value(f.Node).Parts()
	if im.IsZero() {
		return re
	}
	tolerance, largest := 0.0, 0.0
	if holdsNode(f.Node, func(n *syntax.Node) bool { return n.Digits > 0 }) {
		for _, part := range e.pauli.Parts(re) {
			if part.Label != "" { // a shift of the energy says nothing of the couplings
				tolerance = max(tolerance, rounding*zero.Size(part.Value))
			}
		}
	}
	for _, part := range e.pauli.Parts(im) {
		if zero.Proved(part.Value) {
			continue
		}
		size := zero.Size(part.Value)
		if !part.Value.IsNumber() || !(size < tolerance) {
			f.Node.Place.Raisef("this is not Hermitian: the coefficient of the string %q has the imaginary part %s",
				e.pauli.Spell(part.Label), render.String(part.Value))
		}
		largest = max(largest, size)
	}
	if largest > 0 {
		e.Warnf("%s is Hermitian only up to rounding, with imaginary coefficients up to %.2g; "+
			"its Hermitian part is taken", f.Label, largest)
	}
	return re
}

// holdsNode reports whether n, or any part of it, is of some kind.
func holdsNode(n *syntax.Node, is func(*syntax.Node) bool) bool {
	below := func(part *syntax.Node) bool { return holdsNode(part, is) }
	return is(n) || slices.ContainsFunc(n.Args, below) || slices.ContainsFunc(n.Vectors, below)
}

// isOperator reports whether n is a Pauli matrix, a fermion operator, or h.c.
func isOperator(n *syntax.Node) bool {
	_, isLadder := ladderNamed(n.Name)
	return n.Kind == syntax.Name && (isLadder || n.Name == conjugateName || lettersOf(n) != nil)
}

func (e *operatorReader) holdsOperator(n *syntax.Node) bool {
	return holdsNode(n, func(n *syntax.Node) bool {
		_, isNamed := e.named[n.Name]
		return isNamed && n.Kind == syntax.Name || isOperator(n)
	})
}

func (e *operatorReader) scalar(n *syntax.Node) ring.Poly {
	if n.Kind == syntax.Number {
		return ring.Constant(ring.FromBig(n.Value))
	}
	_, values := e.Read(1, reader.Formula{Node: n})
	for _, g := range ring.AllGens(values[0]) {
		if name := e.Chart().Outer(g.Name); likePauli().MatchString(name) {
			n.Place.Raisef(noCoupling, name)
		}
	}
	return values[0]
}

func (e *operatorReader) product(a, b ring.Poly) ring.Poly {
	if a.Len()*b.Len() > limit.Expansion {
		fault.Raisef("a product exceeds the limit of %d terms", limit.Expansion)
	}
	if c, ok := a.Rational(); ok {
		return b.Scale(c)
	}
	return e.pauli.Product(a, b)
}

func (e *operatorReader) value(n *syntax.Node) ring.Poly {
	switch {
	case !e.holdsOperator(n):
		return e.scalar(n)
	case n.IsName(conjugateName):
		n.Place.Raisef("h.c. is a summand of its own, after those of which it is the conjugate")
	case n.Kind == syntax.Name:
		if term, ok := e.named[n.Name]; ok {
			return term
		}
		return e.productOfLetters(lettersOf(n))
	case n.Kind == syntax.Sum:
		return e.sum(n)
	case n.Kind == syntax.Product:
		return e.productOfFactors(n)
	case n.Kind == syntax.Power:
		power, ok := n.Args[1].SmallInteger(64)
		if !ok || power < 0 {
			n.Place.Raisef("the power of an operator is a whole number from 0 to 64")
		}
		result := ring.Int(1)
		for base := e.value(n.Args[0]); power > 0; power-- {
			result = e.product(result, base)
		}
		return result
	case n.Kind == syntax.Braces && len(n.Args) == 2:
		return e.pauli.Bracket(e.value(n.Args[0]), e.value(n.Args[1]))
	case n.Kind == syntax.Commutator && len(n.Args) == 2:
		return e.pauli.Bracket(e.value(n.Args[0]), e.value(n.Args[1])).Mul(ring.Imaginary())
	}
	n.Place.Raisef("operators can be added, multiplied and bracketed, and stand in no function; " +
		"write g*(…) for a product")
	return ring.Poly{}
}

func (e *operatorReader) sum(n *syntax.Node) ring.Poly {
	summands := make([]ring.Poly, len(n.Args))
	unpaired := 0 // the first summand that no h.c. has taken
	for i, arg := range n.Args {
		if arg.IsName(conjugateName) && i > unpaired {
			summands[i], unpaired = conjugate(summands[unpaired:i], arg), i+1
		} else {
			summands[i] = e.value(arg)
		}
		e.noteOrder(summands[i])
		if n.Ops[i] == '-' {
			summands[i] = summands[i].Neg()
		}
	}
	result := ring.Sum(summands...)
	if e.Watchful {
		e.WatchSum(n, summands, result)
	}
	return result
}

func (e *operatorReader) productOfFactors(n *syntax.Node) ring.Poly {
	result := ring.Int(1)
	met := map[structure.Letter]bool{}
	var run []structure.Letter // matrices side by side, which are multiplied at once
	for i, arg := range n.Args {
		if letters := lettersOf(arg); letters != nil && n.Ops[i] != '/' && e.named[arg.Name].IsZero() {
			for _, l := range letters {
				if l.Axis != 0 && met[l] && e.Watchful {
					e.WarnAt(arg, "%v stands twice in this product, and its square is 1", l)
				}
				met[l] = true
			}
			run = append(run, letters...)
			continue
		}
		result, run = e.product(result, e.productOfLetters(run)), nil
		switch {
		case n.Ops[i] != '/':
			result = e.product(result, e.value(arg))
		case e.holdsOperator(arg):
			arg.Place.Raisef("one cannot divide by an operator")
		default:
			arg.Place.Guard(func() { result = result.Div(e.scalar(arg)) })
		}
	}
	return e.product(result, e.productOfLetters(run))
}

// productOfLetters multiplies matrices site by site, as those on different sites commute.
func (e *operatorReader) productOfLetters(letters []structure.Letter) ring.Poly {
	slices.SortStableFunc(letters, func(a, b structure.Letter) int { return a.Site - b.Site })
	var firsts, others []structure.Letter
	for _, l := range letters {
		switch {
		case l.Axis == 0:
		case len(firsts) > 0 && firsts[len(firsts)-1].Site == l.Site:
			others = append(others, l)
		default:
			firsts = append(firsts, l)
		}
	}
	result := e.pauli.Monomial(firsts)
	for _, l := range others {
		result = e.product(result, l.Symbol().Poly())
	}
	return result
}
