package engine

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// sprouts holds the rules of a run of trees, before the trees that they lead to have numbers.
type sprouts struct {
	rules  []letterRule // whose tree is noTree if it stays the same, and else says where its shape ends
	ends   []int32      // of each tree's rules
	shapes ring.Shape
	hashes []uint32
}

// growTrees finds the rules of the trees up to a number that have none yet. The cores find the shapes of their images,
// and one then enters those in the forest.
func (s *speller) growTrees(phase *work.Phase, end int) {
	const treesInRun, runsInBatch = 256, 64
	runs := make([]sprouts, min(runsInBatch, (end-len(s.treeSpans))/treesInRun+1))
	for first := len(s.treeSpans); first < end; first = len(s.treeSpans) {
		count := min(end-first, treesInRun*runsInBatch)
		work.Chunks(s.ctx, count, treesInRun, func(_, from, to int) {
			s.sprout(&runs[from/treesInRun], first+from, first+to)
		})
		for i := range (count + treesInRun - 1) / treesInRun {
			s.plant(&runs[i])
		}
		phase.Add(count)
	}
}

func (s *speller) sprout(run *sprouts, from, to int) {
	*run = sprouts{run.rules[:0], run.ends[:0], run.shapes[:0], run.hashes[:0]}
	var head *ring.Gen
	var edges []ring.Edge
	var own ring.Shape
	var operator, firstRule int
	// The shifts are few, so each operator remembers those that it has had.
	type knownShift struct {
		mono  ring.Mono
		place uint16
	}
	known := make([][]knownShift, len(s.operators))
	emit := func(scalar ring.Term, head *ring.Gen, edges []ring.Edge) {
		at := slices.IndexFunc(known[operator], func(k knownShift) bool { return k.mono == scalar.Mono })
		if at < 0 {
			at = len(known[operator])
			known[operator] = append(known[operator], knownShift{scalar.Mono, s.shiftOf(operator, scalar.Mono)})
		}
		r := letterRule{noTree, known[operator][at].place, s.coefficient(operator, scalar.Coef)}
		start := len(run.shapes)
		run.shapes = ring.AppendShape(run.shapes, head, edges)
		if shape := run.shapes[start:]; !slices.Equal(shape, own) {
			r.tree = int32(len(run.shapes))
			run.rules, run.hashes = append(run.rules, r), append(run.hashes, shape.Hash())
			return
		}
		run.shapes = run.shapes[:start]
		for i := firstRule; i < len(run.rules); i++ {
			if same := &run.rules[i]; same.tree == noTree && same.shift == r.shift {
				same.coef += r.coef
				return
			}
		}
		run.rules = append(run.rules, r)
	}
	room := make([]ring.Edge, 0, 64)
	for i := from; i < to; i++ {
		own, firstRule = s.trees.Shape(i), len(run.rules)
		head, edges = s.trees.Node(i, edges)
		for operator = range s.operators {
			s.operators[operator].Trees.Each(head, edges, room, emit)
		}
		run.ends = append(run.ends, int32(len(run.rules)))
	}
}

// plant numbers the images of a run of trees, which must be the next to get rules.
func (s *speller) plant(run *sprouts) {
	hashes, rule, shapeStart := run.hashes, int32(0), int32(0)
	for _, end := range run.ends {
		source, first := len(s.treeSpans), len(s.rules)
		for ; rule < end; rule++ {
			r := run.rules[rule]
			if r.tree == noTree {
				r.tree = int32(source)
			} else {
				degree := s.treeDegrees[source].Plus(s.grading.Step, 1).Plus(s.shifts[r.shift].degree, -1)
				shape := run.shapes[shapeStart:r.tree]
				shapeStart, r.tree, hashes = r.tree, s.meetTree(shape, hashes[0], degree), hashes[1:]
			}
			s.rules = append(s.rules, r)
		}
		s.treeSpans = append(s.treeSpans, [2]uint32{uint32(first), uint32(len(s.rules))})
	}
}
