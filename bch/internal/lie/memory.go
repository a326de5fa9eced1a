package lie

import (
	"math"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
)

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
	if isBCH && x.Basis != Hall && top%2 == 0 {
		top-- // the even degrees are not stored
	}
	// The largest multidegree is about the mode of a multinomial distribution, by Stirling's formula.
	share := math.Pow(k, k/2) / math.Pow(2*math.Pi*float64(top), (k-1)/2)
	largest := math.Pow(k, float64(top)) * min(1, share)
	members, perField := dimensionBound(x.Letters, top), 8*float64(fields)

	// The factors are estimates of the bytes for each word of the largest multidegree, or for each member.
	var perWorker, table, plans float64
	switch x.Basis {
	case Lyndon:
		perWorker = 19 * largest / k // only the words that start with the first letter
		table = 1.4 * members * perField
		plans = min(4*planRoom, 40*largest)
	case Hall:
		perWorker = 44 * largest
		table = 2.2 * members * (perField + 16)
		plans = min(8*planRoom, 400*largest)
	case RightNormed:
		perWorker = 4 * math.Pow(largest/float64(top), 2) // the matrix of one linear system
		table = 400 * dimensionBound(x.Letters, x.Degree)
	}
	lyndonBitmaps := words / 4
	total := lyndonBitmaps + float64(x.workers)*perWorker + table + plans
	if !isBCH {
		radicals, series := 1.0, words*max(2, k)/max(1, k-1)
		if x.weights != nil {
			radicals = float64(x.weights.basis.Radicals)
		}
		// Each field keeps its result, and each that is at work holds as many series as the expression is deep.
		atWork := min(fields, 3*work.Workers())
		held := fields + atWork*max(1, x.Expr.depth())
		total = radicals * (total + 8*series*float64(held))
	}
	return total
}

// planRoom is the number of entries of the plans that are kept for reuse.
const planRoom = 48 << 20
