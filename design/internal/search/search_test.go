package search

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// The point of the unit circle that is nearest to (3, 4) is (0.6, 0.8).
func TestTheLeastErrorOnACircle(t *testing.T) {
	function := func(x, residual, jacobian []float64) {
		copy(residual, []float64{x[0]*x[0] + x[1]*x[1] - 1, x[0] - 3, x[1] - 4})
		copy(jacobian, []float64{2 * x[0], 1, 0, 2 * x[1], 0, 1})
	}
	p := &Problem{Equations: 1, Errors: 2, Centre: []float64{0, 0}, Spread: []float64{1, 1}, NewFunction: func() Function {
		return func(points []*Point) { function(points[0].X, points[0].Residual, points[0].Jacobian) }
	}}
	ctx := context.Background()
	if x := Run(ctx, p, 1, 20, work.Begin(ctx, "", 20))[0].X; math.Hypot(x[0]-0.6, x[1]-0.8) > 1e-6 {
		t.Errorf("the best point is %v", x)
	}
}

func TestReflectionIsThePlainOne(t *testing.T) {
	v, want := []float64{1, -2, 3, 0, 5, 1, 1, -4}, make([]float64, 36)
	for i := range want {
		want[i] = float64(i*i%11 - 5)
	}
	got := slices.Clone(want)
	reflectPlain(v, want, 12, 3, 0.25)
	reflect(v, got, 12, 3, 0.25)
	if !slices.Equal(want, got) {
		t.Errorf("the columns are %v, not %v", got, want)
	}
}
