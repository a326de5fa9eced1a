package lie

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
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
	fields  []modular.Field
	table   *Table

	goldberg   *goldberg
	partitions [][]uint64 // the numerators of goldberg, by field
	words      denseWords
}

// Expand returns the coordinates of a Lie element through a degree.
func Expand(ctx context.Context, r Request) *Table {
	if r.Degree < 1 {
		fault.Raisef("the degree must be at least 1, not %d", r.Degree)
	}
	x := &expansion{Request: r, ctx: ctx, job: fmt.Sprintf("degree %d", r.Degree)}
	plain := r.Letters == 2 && r.Basis != Words && r.Expr.isPlainBCH() && r.Zassenhaus == nil
	x.table = &Table{degrees: make([]*degreeData, min(r.Degree, limit.Degree)+1)}
	derivesEven := plain && r.Basis != Hall
	computed := func(n int) bool { return !derivesEven || n%2 == 1 }

	fault.Check(limit.Fit(ctx, x.job, x.bytes(plain, 1, 1)))
	if r.Degree > limit.Degree || r.Letters > 255 || dimensionBound(r.Letters, r.Degree) > 1<<30 {
		fault.Raisef("degree %d exceeds the limit: a series has at most degree %d, 255 generators, and 2^30 terms in one degree", r.Degree, limit.Degree)
	}
	x.alphabet = newAlphabet(r.Letters, r.Degree)
	var extents []extent
	if plain {
		top := r.Degree
		if !computed(top) {
			top--
		}
		x.goldberg = newGoldberg(top, computed)
		extents = append(x.goldberg.extents, extent{})[:r.Degree+1]
	} else {
		extents = x.denseExtents()
	}

	// coordinates bounds the result; the right-normed basis is solved exactly and needs only the words.
	coordinates := slices.Clone(extents)
	for n := range coordinates {
		if r.Basis == Lyndon || r.Basis == Hall {
			coordinates[n].norm = coordinates[n].norm.Times(modular.BoundOfInt(new(big.Int).MulRange(1, int64(n-1))))
		}
		if !plain && !r.Expr.isLie() && r.Zassenhaus == nil {
			coordinates[n].norm = max(coordinates[n].norm, extents[n].norm.Times(modular.Bound(n+1))) // for Dynkin's criterion
		}
	}
	if derivesEven {
		evenExtents(coordinates)
	}
	x.fields = fieldsFor(coordinates)
	together := len(x.fields)
	for plain && together > 1 && x.bytes(plain, len(x.fields), together) > limit.Memory(ctx) {
		together--
	}
	fault.Check(limit.Fit(ctx, x.job, x.bytes(plain, len(x.fields), together)))

	if plain {
		for _, f := range x.fields {
			x.partitions = append(x.partitions, x.goldberg.numerators(f))
		}
	} else if x.words = x.denseWords(extents); !r.Expr.isLie() && r.Zassenhaus == nil {
		x.requireLie(x.words)
	}
	for n := 1; n <= r.Degree; n++ {
		x.table.degrees[n] = x.newDegree(n, coordinates[n].denominator, computed(n))
	}
	x.convert(coordinates, together, derivesEven)
	x.table.finish(x.fields)
	return x.table
}

func fieldsFor(extents []extent) []modular.Field {
	largest, all := modular.Nothing, big.NewInt(1)
	for _, e := range extents {
		if e.denominator != nil {
			largest, all = max(largest, e.norm.Times(modular.BoundOfInt(e.denominator))), ring.LCM(all, e.denominator)
		}
	}
	return modular.Fields(modular.Count(float64(largest)), all)
}

// bytes estimates the peak memory with this many fields, of which together are eliminated at once.
func (x *expansion) bytes(plain bool, fields, together int) float64 {
	k, top := float64(x.Letters), x.Degree
	words := math.Pow(k, float64(top))
	total := words / 4 // the bitmaps of the Lyndon words
	if plain && x.Basis != Hall && top%2 == 0 {
		top--
	}
	// The largest multidegree is about the mode of a multinomial distribution.
	largest := math.Pow(k, float64(top)) * min(1, math.Pow(k, k/2)/math.Pow(2*math.Pi*float64(top), (k-1)/2))
	workers, perField := float64(min(work.Workers(), top)), 8*float64(fields)
	switch x.Basis {
	case Lyndon:
		total += workers*largest/k*(9*float64(together)+4) + 1.4*dimensionBound(x.Letters, top)*perField + min(4*planRoom, 40*largest)
	case Hall:
		total += workers*largest*(14*float64(together)+8) + 2.2*dimensionBound(x.Letters, top)*(perField+16) + min(8*planRoom, 400*largest)
	case RightNormed:
		total += workers*4*math.Pow(largest/float64(top), 2) + 400*dimensionBound(x.Letters, x.Degree)
	}
	if !plain {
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

func (x *expansion) newDegree(n int, denominator *big.Int, computed bool) *degreeData {
	d := &degreeData{denominator: denominator}
	switch {
	case !computed:
	case x.goldberg != nil:
		d.monomials = []coordinates{{}}
	default:
		for _, id := range x.words.monomials(n) {
			d.monomials = append(d.monomials, coordinates{id: id, mono: x.weights.basis.Mono(id)})
		}
	}
	return d
}
