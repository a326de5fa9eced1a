package bracket

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// NewOperators returns the system of Pauli operators with these terms, the outermost first.
// The stage A(a) is exp(−i·a·h·A), and each term must be Hermitian for real parameters.
//
// A term is as in "A=X0 X1 + g*Z0" or `A=\sum_{j=0}^{8} Z_j Z_{j+1}`. After the = may also stand
// what OpenFermion prints, or a list of Qiskit's labels, whose last letter is qubit 0.
func NewOperators(terms []string, opts ...Option) (_ *System, err error) {
	defer ring.Begin().End(&err)
	s, o := newSystem(opts, terms, NewOperators), gather(opts)
	o.readFree(nil, false, func(r *reader.Reader) {
		r.Listed, r.Watchful, r.Grouped = true, true, false
		var formulas []reader.Formula
		for _, definition := range terms {
			name, text := splitTerm(definition)
			s.addTerm(name)
			reader.Labelled("operator "+name, func() { text = fromPrinted(text, r) })
			formulas = append(formulas, r.Parse("operator "+name, text))
		}
		e := newOperatorReader(r, nil, nil, formulas...)
		s.structure = e.pauli
		if o.splitting != AsTyped {
			e.ranks = map[ring.Mono]int{}
		}
		var polys []ring.Poly
		for _, f := range formulas {
			reader.Labelled(f.Label, func() { polys = append(polys, e.hermitian(f.Node)) })
			if polys[len(polys)-1].IsZero() && !r.IsExcused(f.Node) {
				r.Warnf("%s is 0, and contributes nothing", f.Label)
			}
		}
		for i, p := range polys {
			if p.DependsOn(contact.Step) {
				fault.Raisef("term %s: h is the step size; call a field strength g or h_x, and write a correction as a commutator stage", s.terms[i].Name)
			}
		}
		if o.splitting != AsTyped {
			polys, s.terms = e.split(polys, o.splitting), nil
			for i := range polys {
				s.terms = append(s.terms, Term{Name: fmt.Sprint("H", i+1)})
			}
		}
		s.read = func(s *System, formula string) ring.Poly { return s.evaluateOperator(e.pauli.Sites, formula) }
		s.adoptFree(r, min(1, len(e.pauli.Sites)), polys, pauliNames(r.Chart(), polys))
	})
	return s, nil
}

// pauliNames spells the symbols of the matrices as X0, Y0 and Z0.
func pauliNames(chart reader.Chart, polys []ring.Poly) *value.Names {
	plain := chartNames(chart, 1, polys)
	names := &value.Names{Chart: chart, Dim: 1, Anticommute: true}
	names.ToOuter = func(symbol string) string {
		if letter, ok := structure.LetterNamed(symbol); ok {
			return letter.String()
		}
		return plain.Outer(symbol)
	}
	names.ToInner = func(name string) string {
		if letters := lettersOf(&syntax.Node{Kind: syntax.Name, Name: name}); len(letters) == 1 && letters[0].Axis != 0 {
			return letters[0].Symbol().Name
		}
		return plain.Inner(name)
	}
	return names
}

func (s *System) evaluateOperator(sites []int, formula string) ring.Poly {
	r := reader.NewIn(s.chart, s.settings)
	f := r.Parse("", formula)
	e := newOperatorReader(r, sites, s.Names(), f)
	e.named = map[string]ring.Poly{"H": bridge.Poly(s.Hamiltonian())}
	for _, t := range s.terms {
		e.named[t.Name] = bridge.Poly(t.Expr)
	}
	return e.value(f.Node)
}

var (
	pauliName   = pattern.New(`^([IXYZ]_?\d{1,9})+$`)
	pauliLetter = pattern.New(`([IXYZ])_?(\d+)`)
	// likePauli matches the names that nobody means as a coupling.
	likePauli = pattern.New(`^([IXYZ]+|[IXYZ]_\w+|([IXYZ]+\d*)+|[xyz]\d+|sigma_?[xyz]\w*|[Ss]_?[xyz]_?\d+)$`)
)

const noCoupling = "%s is no coupling: a Pauli matrix is X, Y or Z with its site, as in X0 Z1, and stands in the term itself; the imaginary unit is sqrt(-1)"

// watchFactors warns where a matrix meets itself in a product, and so drops out.
func (e *operatorReader) watchFactors(product *syntax.Node) {
	var letters []structure.Letter
	for _, factor := range product.Args {
		for _, l := range lettersOf(factor) {
			if l.Axis != 0 && slices.Contains(letters, l) && e.Watchful {
				e.WarnAt(factor, "%v stands twice in this product, and its square is 1", l)
			}
			letters = append(letters, l)
		}
	}
}

func lettersOf(n *syntax.Node) (letters []structure.Letter) {
	if n.Kind != syntax.Name || !pauliName().MatchString(n.Name) {
		return nil
	}
	for _, match := range pauliLetter().FindAllStringSubmatch(n.Name, -1) {
		letters = append(letters, structure.Letter{Site: fault.Must(strconv.Atoi(match[2])), Axis: strings.Index("IXYZ", match[1])})
	}
	return letters
}

// operatorReader evaluates formulas whose products do not commute. It leaves the scalars in them to the usual reader.
type operatorReader struct {
	*reader.Reader
	pauli *structure.Pauli
	named map[string]ring.Poly
	ranks map[ring.Mono]int // the order of the strings as typed, if it is needed
}

func newOperatorReader(r *reader.Reader, sites []int, terms []string, formulas ...reader.Formula) *operatorReader {
	sites = slices.Clone(sites)
	for _, f := range formulas {
		f.Node.Walk(func(n *syntax.Node) {
			for _, l := range lettersOf(n) {
				sites = append(sites, l.Site)
			}
			if name := r.Chart().Outer(n.Name); n.Kind == syntax.Name && lettersOf(n) == nil && !r.IsSet(n.Name) && !slices.Contains(terms, name) && (likePauli().MatchString(name) || name == "i") {
				n.Place.Raisef(noCoupling, name)
			}
		})
	}
	r.Complex = true
	return &operatorReader{Reader: r, pauli: structure.NewPauli(sites)}
}

func (e *operatorReader) hermitian(n *syntax.Node) ring.Poly {
	re, im := e.value(n).Parts()
	for _, part := range e.pauli.Parts(im) {
		if !zero.Proved(part.Value) {
			n.Place.Raisef("this is not Hermitian: the coefficient of the string %q has the imaginary part %s", e.pauli.Spell(part.Label), render.String(part.Value))
		}
	}
	return re
}

func (e *operatorReader) holdsOperator(n *syntax.Node) (holds bool) {
	n.Walk(func(n *syntax.Node) {
		_, isNamed := e.named[n.Name]
		holds = holds || lettersOf(n) != nil || isNamed && n.Kind == syntax.Name
	})
	return holds
}

func (e *operatorReader) scalar(n *syntax.Node) ring.Poly {
	_, values := e.Read(1, reader.Formula{Node: n})
	for _, g := range ring.AllGens(values[0]) {
		if name := e.Chart().Outer(g.Name); likePauli().MatchString(name) || name == "i" {
			n.Place.Raisef(noCoupling, name)
		}
	}
	return values[0]
}

func (e *operatorReader) product(a, b ring.Poly) ring.Poly {
	if a.Len()*b.Len() > limit.Expansion {
		fault.Raisef("a product exceeds the limit of %d terms", limit.Expansion)
	}
	return e.pauli.Product(a, b)
}

func (e *operatorReader) value(n *syntax.Node) ring.Poly {
	if !e.holdsOperator(n) {
		return e.scalar(n)
	}
	result := ring.Int(1)
	switch {
	case n.Kind == syntax.Name:
		if term, ok := e.named[n.Name]; ok {
			return term
		}
		for _, l := range lettersOf(n) {
			if l.Axis != 0 {
				result = e.product(result, l.Symbol().Poly())
			}
		}
	case n.Kind == syntax.Sum:
		summands := make([]ring.Poly, len(n.Args))
		for i, arg := range n.Args {
			summands[i] = e.value(arg)
			e.noteOrder(summands[i])
			if n.Ops[i] == '-' {
				summands[i] = summands[i].Neg()
			}
		}
		result = ring.Sum(summands...)
		if e.Watchful {
			e.WatchSum(n, summands, result)
		}
	case n.Kind == syntax.Product:
		e.watchFactors(n)
		for i, arg := range n.Args {
			if n.Ops[i] != '/' {
				result = e.product(result, e.value(arg))
			} else if e.holdsOperator(arg) {
				arg.Place.Raisef("one cannot divide by an operator")
			} else {
				arg.Place.Guard(func() { result = result.Div(e.scalar(arg)) })
			}
		}
	case n.Kind == syntax.Power:
		power, ok := n.Args[1].SmallInteger(64)
		if !ok || power < 0 {
			n.Place.Raisef("the power of an operator is a whole number from 0 to 64")
		}
		for base := e.value(n.Args[0]); power > 0; power-- {
			result = e.product(result, base)
		}
	case n.Kind == syntax.Braces && len(n.Args) == 2:
		return e.pauli.Bracket(e.value(n.Args[0]), e.value(n.Args[1]))
	case n.Kind == syntax.Commutator && len(n.Args) == 2:
		return e.pauli.Bracket(e.value(n.Args[0]), e.value(n.Args[1])).Mul(ring.Imaginary())
	default:
		n.Place.Raisef("operators can be added, multiplied and bracketed, and stand in no function; write g*(…) for a product")
	}
	return result
}
