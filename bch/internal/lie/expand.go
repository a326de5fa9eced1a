package lie

import (
	"context"
	"fmt"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
)

// Basis names a basis.
type Basis int

// The bases.
const (
	Lyndon Basis = iota
	Hall
	RightNormed
	Words
)

// Request describes an expansion.
type Request struct {
	Expr    *Expr
	Letters int
	Degree  int
	Basis   Basis
	// Zassenhaus, if given, is of degree 1, and asks for itself plus C_2 + C_3 + …,
	// where Expr = exp(C_2)·exp(C_3)⋯.
	Zassenhaus *Expr
	// Only, if given, limits the work in the top degree to the words with these counts
	// of each letter, and skips the degrees that they do not need.
	Only []int
}

// expansion is a Request at work.
type expansion struct {
	Request
	alphabet
	ctx     context.Context
	job     string
	weights *weights
	flows   int // how many exponentials of a letter one evaluation applies; the unit of progress
	workers int // each holds a multidegree
	fields  []modular.Field
	table   *Table
	lyndon  func() *lyndonBasis

	// The words come from goldberg or, without it, from words.
	goldberg *goldberg
	rule     *oddRule
	words    denseWords
}

// Expand returns the coordinates of a Lie element through a degree.
func Expand(ctx context.Context, r Request) *Table {
	x, words := newExpansion(ctx, r)
	proved, likely := x.bounds(words, provedGrowth), x.bounds(words, likelyGrowth)
	// The proved bound is far above the truth, so fewer primes are tried first.
	if fields := x.fieldsFor(likely); len(fields) < len(x.fieldsFor(proved)) {
		x.compute(fields, words, likely)
		if x.isConfirmed(words) {
			return x.table
		}
	}
	x.compute(x.fieldsFor(proved), words, proved)
	return x.table
}

const (
	mostLetters = 255     // a letter is stored in a byte
	mostMembers = 1 << 30 // of one degree, so that indices fit 32 bits
)

// newExpansion chooses where the words come from, and returns their extents too.
func newExpansion(ctx context.Context, r Request) (*expansion, []extent) {
	if r.Degree < 1 {
		fault.Raisef("the degree must be at least 1, not %d", r.Degree)
	}
	x := &expansion{Request: r, ctx: ctx, job: fmt.Sprintf("degree %d", r.Degree)}
	c, isBCH := r.Expr.asBCH()
	// Goldberg's formula gives c = 0 alone. Other values follow by the oddRule, in the Lyndon basis.
	suitsBasis := r.Basis == Lyndon || r.Basis != Words && c.Sign() == 0
	isBCH = isBCH && r.Letters == 2 && r.Zassenhaus == nil && suitsBasis
	x.fit(isBCH, 1)
	if r.Degree > limit.Degree || r.Letters > mostLetters || dimensionBound(r.Letters, r.Degree) > mostMembers {
		fault.Raisef("degree %d exceeds the limit: "+
			"a series has at most degree %d, %d generators, and 2^30 terms in one degree",
			r.Degree, limit.Degree, mostLetters)
	}
	x.alphabet = newAlphabet(r.Letters, r.Degree)
	x.lyndon = sync.OnceValue(func() *lyndonBasis { return newLyndonBasis(x.alphabet) })
	if !isBCH {
		return x, x.denseExtents()
	}
	switch r.Basis {
	case Lyndon:
		x.rule = newOddRule(0, c, r.Degree)
	case RightNormed:
		x.rule = newOddRule(1, c, r.Degree)
	}
	top := r.Degree
	if !x.isStored(top) {
		top--
	}
	// The coefficients and the basis do not depend on each other, so they are made side by side.
	work.Each(ctx, 2, func(_, task int) {
		if task == 0 {
			x.goldberg = newGoldberg(top, x.isStored)
		} else if x.Basis != Hall {
			x.lyndon()
		}
	})
	return x, append(x.goldberg.extents, extent{})[:r.Degree+1]
}

// isStored reports whether the table holds a degree. The rule gives the others as they are read.
func (x *expansion) isStored(degree int) bool { return x.rule == nil || degree%2 == 1 }

// needsCriterion reports whether only the words can tell that the series is a Lie element.
func (x *expansion) needsCriterion() bool { return !x.Expr.isLie() && x.Zassenhaus == nil }

// compute makes the table modulo some primes, from the extents of the words and of the coordinates.
func (x *expansion) compute(fields []modular.Field, words, bounds []extent) {
	x.fit(x.goldberg != nil, len(fields))
	x.fields, x.words = fields, nil
	x.table = &Table{degrees: make([]*degreeData, x.Degree+1), rule: x.rule}
	if x.goldberg == nil {
		x.words = x.denseWords(words)
	}
	if x.needsCriterion() {
		x.requireLie(x.words)
	}
	for n := 1; n <= x.Degree; n++ {
		x.table.degrees[n] = x.newDegree(n)
	}
	x.convert(bounds)
	x.table.finish(x.fields, bounds)
}

// newDegree lists the monomials in the weights that a degree holds, as yet without coordinates.
func (x *expansion) newDegree(n int) *degreeData {
	d := new(degreeData)
	switch {
	case !x.isStored(n):
	case x.goldberg != nil:
		d.monomials = []coordinates{{}}
	default:
		for _, id := range x.words.monomials(n) {
			d.monomials = append(d.monomials, coordinates{id: id, mono: x.weights.basis.Mono(id)})
		}
	}
	return d
}
