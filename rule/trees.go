package rule

import (
	"context"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// forest lists the rooted trees by their number of nodes. Each but the first is a smaller tree, its
// stem, with one more child at the root, its shoot. The shoot is the child with the highest number.
type forest struct {
	trees  []tree
	grafts map[[2]int32]int32
	ends   []int // by the number of nodes: where the trees of that size end
}

type tree struct {
	stem, shoot int32
	nodes       int
	repeats     int // how many children equal the shoot
	symmetry    int64
	density     int64 // the exact flow has the weight 1/density
	// cuts holds, for each edge, the tree that keeps the root and the tree that falls off.
	cuts [][2]int32
}

func newForest() *forest {
	leaf := tree{stem: -1, shoot: -1, nodes: 1, symmetry: 1, density: 1}
	return &forest{trees: []tree{leaf}, grafts: map[[2]int32]int32{}, ends: []int{0, 1}}
}

// grow adds the trees with one node more, and returns their range.
func (f *forest) grow(withCuts bool) (from, to int) {
	nodes := len(f.ends)
	for shoot := range int32(f.ends[nodes-1]) {
		size := nodes - f.trees[shoot].nodes
		for stem := int32(f.ends[size-1]); stem < int32(f.ends[size]); stem++ {
			if f.trees[stem].shoot <= shoot {
				f.add(stem, shoot)
			}
		}
	}
	f.ends = append(f.ends, len(f.trees))
	for i := f.ends[nodes-1]; i < len(f.trees) && withCuts; i++ {
		t := &f.trees[i]
		t.cuts = append(make([][2]int32, 0, nodes-1), [2]int32{t.stem, t.shoot})
		for _, cut := range f.trees[t.stem].cuts {
			t.cuts = append(t.cuts, [2]int32{f.graft(cut[0], t.shoot), cut[1]})
		}
		for _, cut := range f.trees[t.shoot].cuts {
			t.cuts = append(t.cuts, [2]int32{f.graft(t.stem, cut[0]), cut[1]})
		}
	}
	return f.ends[nodes-1], len(f.trees)
}

// ofSize returns the range of the trees with this many nodes, and grows them if need be.
func (f *forest) ofSize(nodes int) (from, to int) {
	for len(f.ends) <= nodes {
		f.grow(false)
	}
	return f.ends[nodes-1], f.ends[nodes]
}

func (f *forest) add(stem, shoot int32) {
	a, b := f.trees[stem], f.trees[shoot]
	t := tree{stem: stem, shoot: shoot, nodes: a.nodes + b.nodes, repeats: 1}
	if a.shoot == shoot {
		t.repeats += a.repeats
	}
	t.symmetry = a.symmetry * b.symmetry * int64(t.repeats)
	t.density = a.density / int64(a.nodes) * b.density * int64(t.nodes)
	f.grafts[[2]int32{stem, shoot}], f.trees = int32(len(f.trees)), append(f.trees, t)
}

// graft returns a tree with one more child at its root.
func (f *forest) graft(stem, child int32) int32 {
	if t := &f.trees[stem]; t.shoot > child {
		stem, child = f.graft(t.stem, child), t.shoot
	}
	return f.grafts[[2]int32{stem, child}]
}

// spell writes the elementary differential of a tree, such as F”(F,F'(F)).
func (f *forest) spell(i int32, known []string) string {
	if known[i] != "" {
		return known[i]
	}
	var children []string
	for t := f.trees[i]; t.stem >= 0; t = f.trees[t.stem] {
		children = append(children, f.spell(t.shoot, known))
	}
	slices.Reverse(children)
	switch n := len(children); {
	case n == 0:
		known[i] = "F"
	case n <= 3:
		known[i] = "F" + strings.Repeat("'", n) + "(" + strings.Join(children, ",") + ")"
	default:
		known[i] = "F^(" + strconv.Itoa(n) + ")(" + strings.Join(children, ",") + ")"
	}
	return known[i]
}

// numbers is the arithmetic of a tableau's entries. A sum may change its first operand, which must come from zero.
type numbers[T any] struct {
	whole      func(n int64) T
	mul        func(a, b T) T
	addProduct func(sum, a, b T) T
	over       func(a T, n int64) T // exactly
}

// roomy returns a zero that shares one allocation with room for a few words.
func roomy() *big.Int {
	n := new(struct {
		big.Int
		words [4]big.Word
	})
	return n.SetBits(n.words[:0])
}

var integers = numbers[*big.Int]{
	whole: func(n int64) *big.Int { return roomy().SetInt64(n) },
	mul:   func(a, b *big.Int) *big.Int { return roomy().Mul(a, b) },
	addProduct: func(sum, a, b *big.Int) *big.Int {
		var words [16]big.Word
		var product big.Int
		return sum.Add(sum, product.SetBits(words[:0]).Mul(a, b))
	},
	over: func(a *big.Int, n int64) *big.Int { return a.Quo(a, big.NewInt(n)) },
}

var polynomials = numbers[ring.Poly]{
	whole:      func(n int64) ring.Poly { return ring.Constant(ring.Fraction(n, 1)) },
	mul:        ring.Poly.Mul,
	addProduct: func(sum, a, b ring.Poly) ring.Poly { return sum.Add(a.Mul(b)) },
	over:       func(a ring.Poly, n int64) ring.Poly { return a.Scale(ring.Fraction(1, n)) },
}

var doubleDoubles = numbers[dd.Complex]{
	whole: func(n int64) dd.Complex { return dd.Complex{Re: dd.Of(float64(n))} },
	mul:   dd.Complex.Mul,
	addProduct: func(sum, a, b dd.Complex) dd.Complex {
		if a == (dd.Complex{}) { // half of an explicit tableau
			return sum
		}
		return sum.Add(a.Mul(b))
	},
	over: func(a dd.Complex, n int64) dd.Complex { return a.Over(float64(n)) },
}

// weigher computes the elementary weights of a tableau, tree after tree.
type weigher[T any] struct {
	numbers[T]
	a           [][]T
	b           []T
	stages, fed [][]T // by tree: its value at each stage, and A times that
}

func (w *weigher[T]) dot(u, v []T) T {
	sum := w.whole(0)
	for i := range u {
		sum = w.addProduct(sum, u[i], v[i])
	}
	return sum
}

// next returns the weight of the next tree of a forest.
func (w *weigher[T]) next(t tree) T {
	stages := slices.Repeat([]T{w.whole(1)}, len(w.b))
	if t.stem >= 0 {
		if w.fed[t.shoot] == nil {
			w.fed[t.shoot] = list.Map(w.a, func(row []T) T { return w.dot(row, w.stages[t.shoot]) })
		}
		for i := range stages {
			stages[i] = w.mul(w.stages[t.stem][i], w.fed[t.shoot][i])
		}
	}
	w.stages, w.fed = append(w.stages, stages), append(w.fed, nil)
	return w.dot(w.b, stages)
}

func factorial(n int) int64 {
	product := int64(1)
	for k := 2; k <= n; k++ {
		product *= int64(k)
	}
	return product
}

// modifiedWeights returns n!·b(τ) for each tree τ of n nodes, where the modified field is Σ hⁿ⁻¹ b(τ) F(τ)/σ(τ).
//
// The flow of that field has the weights Σ L_j/j!, where L_1 = b, and L_(j+1)(τ) sums L_j(what keeps the root)·b(what
// falls off) over the edges of τ. They must equal those of the method, and only L_1 holds b(τ) itself.
// For Euler's method and the tree of two nodes, 0 = b + 1·1/2. The factor n! keeps whole entries whole.
func modifiedWeights[T any](ctx context.Context, f *forest, w *weigher[T]) []T {
	lie := make([][]T, len(f.trees))
	phase := work.Begin(ctx, "weighing the trees", len(f.trees))
	for n := 1; n < len(f.ends); n++ {
		first, whole := f.ends[n-1], factorial(n)
		methods := list.Map(f.trees[first:f.ends[n]], w.next)
		// The factors that all trees of this size share.
		binomials, shares := make([]T, n), make([]T, n)
		for j := 1; j < n; j++ {
			binomials[j], shares[j] = w.whole(whole/factorial(j)/factorial(n-j)), w.whole(-whole/factorial(j+1))
		}
		work.Chunks(ctx, len(methods), 512, func(_, from, to int) {
			for i := first + from; i < first+to; i++ {
				lie[i] = make([]T, n)
				for j := 1; j < n; j++ {
					lie[i][j] = w.whole(0)
				}
				for _, cut := range f.trees[i].cuts {
					factor := w.mul(lie[cut[1]][0], binomials[f.trees[cut[1]].nodes])
					for j, kept := range lie[cut[0]] {
						lie[i][j+1] = w.addProduct(lie[i][j+1], kept, factor)
					}
				}
				higher := w.whole(0)
				for j := 1; j < n; j++ {
					higher = w.addProduct(higher, lie[i][j], shares[j])
				}
				lie[i][0] = w.addProduct(w.over(higher, whole), methods[i-first], w.whole(whole))
			}
			phase.Add(to - from)
		})
	}
	return list.Map(lie, func(values []T) T { return values[0] })
}
