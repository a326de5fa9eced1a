package reader

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Operator is a bilinear operation that the caller adds to the grammar.
type Operator func(dim ring.Dim, a, b ring.Poly) ring.Poly

// Reader reads formulas that belong together: a name means the same in all of them.
// Its methods report bad input through fault.Raise.
type Reader struct {
	// IsVariable, if set, reports the inner names that the caller gives values, so that they are no doubtful constants.
	IsVariable func(name string) bool
	Bracket    Operator // {a,b}
	Poisson    Operator // {a,b} in a formula that writes the contact bracket {a,b}_c
	Along      Operator // ddt(a,b), the time derivative of a along the flow of b
	Complex    bool     // admit imaginary numbers
	Grouped    bool     // keep sums in products unexpanded: see ring.Group

	// Watchful warns of whatever is typed and contributes nothing. It suits terms, and not identities.
	Watchful bool
	// Listed adds the terms that stand on lines of their own.
	Listed bool

	// Particles is their number, or 0. It is set before any formula is parsed, and the dimension is a multiple of it.
	Particles int
	// LoopsFrom, unless it is 0, is the number of summands from which a sum over them is kept as a ring.Loop.
	LoopsFrom int

	lists       map[string]int // the length of each setting that lists values
	assumptions []string
	chart       Chart
	countsWithN bool
	forWeights  bool
	inUse       func(name string) bool
	setNames    map[string]bool // as typed; they are known before any body is read
	definitions map[string]*definition
	indexed     map[indexedKey]indexedSetting
	names       names
	warnings    []string
}

// Formula is a parsed formula, with the label under which its errors appear.
type Formula struct {
	Label string
	Node  *syntax.Node
}

// New returns a reader that applies the settings, each NAME=EXPR or NAME(ARGS)=EXPR.
func New(settings []string) *Reader { return NewIn(Chart{}, settings) }

// NewIn is New for formulas in the user's own coordinates.
func NewIn(chart Chart, settings []string) *Reader { return NewForParticles(chart, 0, settings) }

// NewForParticles is NewIn for formulas in which x_i and p_i belong to so many particles.
func NewForParticles(chart Chart, particles int, settings []string) *Reader {
	return NewWithLoops(chart, particles, 0, settings)
}

// NewWithLoops is NewForParticles with a value for LoopsFrom.
func NewWithLoops(chart Chart, particles, loopsFrom int, settings []string) *Reader {
	r := &Reader{chart: chart, Particles: particles, LoopsFrom: loopsFrom}
	r.apply(settings)
	return r
}

func (r *Reader) apply(settings []string) {
	r.definitions, r.names, r.setNames = map[string]*definition{}, newNames(), map[string]bool{}
	r.lists, r.indexed = map[string]int{}, map[indexedKey]indexedSetting{}
	for _, setting := range settings {
		r.setNames[SetName(setting)] = true
	}
	for _, setting := range settings {
		Labelled("setting", func() { r.define(setting) })
	}
	r.refuseIndexedLists()
}

// SetName returns the name to which a setting gives a value, or "".
func SetName(setting string) string {
	left, _, _ := strings.Cut(setting, "=")
	if names := syntax.Names(left); names != nil {
		return names[0]
	}
	return ""
}

// Dialect is the way in which this reader has formulas parsed.
func (r *Reader) Dialect() syntax.Dialect {
	return syntax.Dialect{
		Literals:         r.forWeights,
		Known:            r.knows,
		Rename:           r.chart.Inner,
		Count:            r.count,
		LinesAreSummands: r.Listed,
		Particles:        r.Particles,
		LoopsFrom:        r.LoopsFrom,
	}
}

func (r *Reader) knows(name string) bool {
	couldBeSuffix := len(strings.TrimRight(name, "0123456789")) == 1
	return r.setNames[name] || r.chart.isCoordinate(name) || couldBeSuffix && r.inUse != nil && r.inUse(name)
}

func (r *Reader) count(name string) (int, bool) {
	if d := r.definitions[name]; d != nil && d.formals == nil {
		const largestCount = 1 << 30
		return d.body.SmallInteger(largestCount)
	}
	r.countsWithN = r.countsWithN || name == "n"
	return r.Particles, r.isCount(name)
}

// isCount reports whether a name that is not set stands for the number of particles.
// An n may be an exponent, so it does only once a limit or a subscript has used it so.
func (r *Reader) isCount(name string) bool {
	return r.Particles > 0 && (name == "N" || name == "n" && r.countsWithN)
}

// Labelled runs f, and puts the label before the error that it raises.
func Labelled(label string, f func()) {
	if err := fault.Try(f); err != nil && label == "" {
		fault.Raise(err)
	} else if err != nil {
		fault.Raise(fmt.Errorf("%s, %w", label, err))
	}
}

// Parse parses one formula.
func (r *Reader) Parse(label, text string) Formula {
	return r.ParseAt(label, fault.Place{Source: text, End: len(text)})
}

// ParseAt parses a formula that is part of a longer text.
func (r *Reader) ParseAt(label string, place fault.Place) (f Formula) {
	Labelled(label, func() {
		node, warnings, err := syntax.ParseAt(place, r.Dialect())
		fault.Check(err)
		f = r.Adopt(label, node, warnings)
	})
	return f
}

// ParseEquation parses the two sides of left = right.
func (r *Reader) ParseEquation(text string) (left, right Formula) {
	a, b, warnings, err := syntax.ParseEquation(text, r.Dialect())
	fault.Check(err)
	return r.Adopt("", a, warnings), r.Adopt("", b, nil)
}

// Adopt takes a formula that the caller has parsed in this reader's Dialect, and perhaps rewritten.
func (r *Reader) Adopt(label string, node *syntax.Node, warnings []error) Formula {
	for _, warning := range slices.Concat(warnings, r.survey(node)) {
		r.warn(label, warning)
	}
	return Formula{label, node}
}

func (r *Reader) warn(label string, warning error) {
	const enough = 20
	text := warning.Error()
	if label != "" {
		text = label + ", " + text
	}
	if len(r.warnings) < enough && !slices.Contains(r.warnings, text) {
		r.warnings = append(r.warnings, text)
	}
}

// Warnings names each reading that was chosen where there were two.
func (r *Reader) Warnings() []string { return r.warnings }

// Read evaluates scalar formulas in dim components. With dim 0 it chooses: the
// highest component named, else any dimension if the formulas allow it, else 1.
func (r *Reader) Read(dim int, formulas ...Formula) (ring.Dim, []ring.Poly) {
	if dim < 0 || dim > limit.Dimension {
		fault.Raisef("the dimension must be between 1 and %d, not %d", limit.Dimension, dim)
	}
	if named := r.chart.Dim(); named > 0 && dim > 0 && dim != named {
		fault.Raisef("the names of the coordinates give the dimension %d, not %d", named, dim)
	}
	dim = cmp.Or(dim, r.chart.Dim())
	for _, name := range slices.Sorted(maps.Keys(r.lists)) {
		if r.Particles > 0 && r.lists[name] > r.Particles && r.Watchful {
			r.Warnf("the list %s has %d values, and there are %d particles", name, r.lists[name], r.Particles)
		}
	}
	r.doubtZeroBased(formulas)
	if dim == 0 {
		dim = r.highestComponent(formulas)
	}
	var polys []ring.Poly
	err := fault.Try(func() { polys = r.read(ring.Dim(dim), formulas) })
	if dim == 0 && errors.As(err, new(shapeError)) {
		return 1, r.read(1, formulas)
	}
	fault.Check(err)
	return ring.Dim(dim), polys
}

func (r *Reader) read(dim ring.Dim, formulas []Formula) []ring.Poly {
	e := r.evaluator(dim)
	polys := make([]ring.Poly, len(formulas))
	for i, f := range formulas {
		Labelled(f.Label, func() { polys[i] = e.scalar(f.Node) })
		if r.Watchful {
			r.WatchTerm(f, polys[i])
		}
	}
	return polys
}

// walk visits the formulas and the definitions that they use. It tells whether a name is a formal argument.
func (r *Reader) walk(formulas []Formula, visit func(n *syntax.Node, bound bool)) {
	var pending []*definition
	for _, f := range formulas {
		pending = append(pending, &definition{body: f.Node})
	}
	seen := map[*definition]bool{}
	for i := 0; i < len(pending); i++ {
		formals := pending[i].formals
		pending[i].body.Walk(func(n *syntax.Node) {
			visit(n, slices.Contains(formals, n.Name))
			if d := r.definitions[n.Name]; d != nil && !seen[d] {
				seen[d], pending = true, append(pending, d)
			}
		})
	}
}

func (r *Reader) highestComponent(formulas []Formula) (highest int) {
	r.walk(formulas, func(n *syntax.Node, _ bool) {
		if _, index, ok := syntax.Component(n.Name); ok {
			if index > limit.Dimension {
				n.Place.Raisef("the component exceeds the limit of %d dimensions", limit.Dimension)
			}
			highest = max(highest, index)
		}
	})
	return highest
}

// IsSet reports whether a setting defines the name.
func (r *Reader) IsSet(name string) bool { return r.definitions[name] != nil }

// ListLength returns the number of values in the list to which a name is set, or 0.
func (r *Reader) ListLength(name string) int { return r.lists[name] }

// Assumptions lists what was taken to be positive because it stands under an odd root, as in "x > 0".
func (r *Reader) Assumptions() []string { return r.assumptions }

func (r *Reader) assumePositive(radicand ring.Poly) {
	text := render.Printer{Rename: r.chart.Outer}.String(radicand) + " > 0"
	if !radicand.IsNumber() && !slices.Contains(r.assumptions, text) {
		r.assumptions = append(r.assumptions, text)
	}
}

// Chart returns the names of the coordinates.
func (r *Reader) Chart() Chart { return r.chart }

// Warnf adds a warning that has no one place.
func (r *Reader) Warnf(format string, args ...any) { r.warn("", fmt.Errorf(format, args...)) }
