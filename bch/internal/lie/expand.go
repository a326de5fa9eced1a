package lie

import (
	"context"
	"fmt"
	"math"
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

type expansion struct {
	Request
	alphabet
	ctx     context.Context
	job     string
	weights *weights
	flows   int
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
	if fields := x.fieldsFor(likely); len(fields) < len(x.fieldsFor(proved)) {
		x.compute(fields, words, likely)
		if x.isConfirmed(words) {
			return x.table
		}
	}
	x.compute(x.fieldsFor(proved), words, proved)
	return x.table
}

// newExpansion chooses where the words come from, and returns their extents too.
func newExpansion(ctx context.Context, r Request) (*expansion, []extent) {
	if r.Degree < 1 {
		fault.Raisef("the degree must be at least 1, not %d", r.Degree)
	}
	x := &expansion{Request: r, ctx: ctx, job: fmt.Sprintf("degree %d", r.Degree)}
	c, isBCH := r.Expr.asBCH()
	isBCH = isBCH && r.Letters == 2 && r.Zassenhaus == nil && r.Basis != Words && (r.Basis == Lyndon || c.Sign() == 0)
	x.fit(isBCH, 1)
	if r.Degree > limit.Degree || r.Letters > 255 || dimensionBound(r.Letters, r.Degree) > 1<<30 {
		fault.Raisef("degree %d exceeds the limit: a series has at most degree %d, 255 generators, and 2^30 terms in one degree", r.Degree, limit.Degree)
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
	work.Each(ctx, 2, func(_, task int) {
		if task == 0 {
			x.goldberg = newGoldberg(top, x.isStored)
		} else if x.Basis != Hall {
			x.lyndon()
		}
	})
	return x, append(x.goldberg.extents, extent{})[:r.Degree+1]
}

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

// fit chooses as many workers as the memory budget allows.
func (x *expansion) fit(isBCH bool, fields int) {
	x.workers = min(work.Workers(), x.Degree)
	for x.workers > 1 && limit.Fit(x.ctx, x.job, x.bytes(isBCH, fields)) != nil {
		x.workers--
	}
	fault.Check(limit.Fit(x.ctx, x.job, x.bytes(isBCH, fields)))
}

// bytes estimates the peak memory with this many fields.
func (x *expansion) bytes(isBCH bool, fields int) float64 {
	k, top := float64(x.Letters), x.Degree
	words := math.Pow(k, float64(top))
	total := words / 4 // the bitmaps of the Lyndon words
	if isBCH && x.Basis != Hall && top%2 == 0 {
		top--
	}
	// The largest multidegree is about the mode of a multinomial distribution.
	largest := math.Pow(k, float64(top)) * min(1, math.Pow(k, k/2)/math.Pow(2*math.Pi*float64(top), (k-1)/2))
	workers, perField := float64(x.workers), 8*float64(fields)
	switch x.Basis {
	case Lyndon:
		total += workers*largest/k*19 + 1.4*dimensionBound(x.Letters, top)*perField + min(4*planRoom, 40*largest)
	case Hall:
		total += workers*largest*44 + 2.2*dimensionBound(x.Letters, top)*(perField+16) + min(8*planRoom, 400*largest)
	case RightNormed:
		total += workers*4*math.Pow(largest/float64(top), 2) + 400*dimensionBound(x.Letters, x.Degree)
	}
	if !isBCH {
		radicals, series := 1.0, words*max(2, k)/max(1, k-1)
		if x.weights != nil {
			radicals = float64(x.weights.basis.Radicals)
		}
		total = radicals * (total + 8*series*float64(fields+min(fields, 3*work.Workers())*max(1, x.Expr.depth())))
	}
	return total
}

// planRoom is the number of entries of the plans that are kept for reuse.
const planRoom = 48 << 20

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
