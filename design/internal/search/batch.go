package search

import (
	"context"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Point asks for the equations and then the errors at X and, unless it is nil, for their Jacobian by columns.
type Point struct{ X, Residual, Jacobian []float64 }

// Function serves up to Problem.Lanes points, of which all or none want the Jacobian.
type Function func(points []*Point)

// alone serves each point as it comes.
func (f Function) alone(point *Point) { f([]*Point{point}) }

// crew runs several starts in turn on one core, so that their points share the lanes of the function.
// Each start is a coroutine that pauses at its next point, and gets the same numbers as it would alone.
type crew struct {
	function Function
	lanes    int
	descents []*descent
}

func newCrew(p *Problem, scales []float64) *crew {
	c := &crew{function: p.NewFunction(), lanes: max(1, p.Lanes)}
	for range 2*c.lanes - 1 { // so that one of the two queues is always full
		c.descents = append(c.descents, newDescent(p, scales))
	}
	return c
}

// run gives each descent to work, and returns once all have finished.
func (c *crew) run(work func(*descent)) {
	type queue struct {
		points  []*Point
		resumes []func() (*Point, bool)
	}
	var queues [2]queue // without the Jacobian, and with it
	advance := func(resume func() (*Point, bool)) {
		point, isWaiting := resume()
		if !isWaiting {
			return
		}
		q := &queues[min(1, len(point.Jacobian))]
		q.points, q.resumes = append(q.points, point), append(q.resumes, resume)
	}
	for _, d := range c.descents {
		resume, stop := iter.Pull(func(yield func(*Point) bool) {
			d.serve = func(point *Point) { yield(point) }
			work(d)
		})
		defer stop()
		advance(resume)
	}
	served := make([]func() (*Point, bool), 0, c.lanes)
	for len(queues[0].points)+len(queues[1].points) > 0 {
		q := &queues[0] // it is the cheaper, so it goes first unless the other is full
		if len(q.points) == 0 || len(queues[1].points) >= c.lanes {
			q = &queues[1]
		}
		count := min(c.lanes, len(q.points))
		c.function(q.points[:count])
		served = append(served[:0], q.resumes[:count]...)
		q.points, q.resumes = slices.Delete(q.points, 0, count), slices.Delete(q.resumes, 0, count)
		for _, resume := range served {
			advance(resume)
		}
	}
}

// each does the tasks on all crews.
func each(ctx context.Context, crews []*crew, tasks int, task func(d *descent, i int)) {
	var next atomic.Int64
	work.Each(ctx, len(crews), func(_, k int) {
		crews[k].run(func(d *descent) {
			for i := int(next.Add(1)) - 1; i < tasks && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				task(d, i)
			}
		})
	})
	fault.Check(ctx.Err())
}
