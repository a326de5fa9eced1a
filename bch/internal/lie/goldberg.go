package lie

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// goldberg holds the word coefficients of log(e^A e^B). By Goldberg's formula, a word
// that starts with A and has m blocks of equal letters, of lengths s_i, has
//
//	∫₀¹ t^⌊m/2⌋ (t−1)^⌊(m−1)/2⌋ Π G_(s_i)(t) dt,   G_1 = 1,  s·G_s = d/dt (t(t−1) G_(s−1)),
//
// and (−1)^(n−1) times that if it starts with B. Only the partition of n into the
// lengths matters, and an automaton finds it block by block.
//
// For example AAB has the blocks 2 and 1, and G_2 = t − 1/2, so its coefficient is ∫₀¹ t·(t − 1/2) dt = 1/12.
type goldberg struct {
	top     int
	next    []int32    // [partition·(top+1) + length]: the partition with one more block of this length
	values  []*big.Rat // by partition; nil in a degree that is not needed
	degrees []int      // by partition
	extents []extent   // here the norm bounds the largest coefficient
}

func multiplyPolynomials(a, b []big.Int) []big.Int {
	product := make([]big.Int, len(a)+len(b)-1)
	var term big.Int
	for i := range a {
		for j := range b {
			product[i+j].Add(&product[i+j], term.Mul(&a[i], &b[j]))
		}
	}
	return product
}

// scaledGs returns the polynomials s!·G_s for s from 1 to top, which have whole coefficients.
func scaledGs(top int) [][]big.Int {
	tMinusOne := []big.Int{*big.NewInt(-1), *big.NewInt(1)}
	scaled := [][]big.Int{nil, {*big.NewInt(1)}}
	for s := 2; s <= top; s++ {
		g := multiplyPolynomials(scaled[s-1], tMinusOne)
		for i := range g { // d/dt (t·t^i) = (i+1)·t^i
			g[i].Mul(&g[i], big.NewInt(int64(i+1)))
		}
		scaled = append(scaled, g)
	}
	return scaled
}

// betaIntegrals returns top!·∫₀¹ t^a (t−1)^b dt = (−1)^b top!·a!·b!/(a+b+1)!, a whole number for a + b < top.
func betaIntegrals(top int, factorial []*big.Int) [][]big.Int {
	beta := make([][]big.Int, top)
	for a := range beta {
		beta[a] = make([]big.Int, top-a)
		for b := range beta[a] {
			v := beta[a][b].Mul(factorial[a], factorial[b])
			v.Quo(v.Mul(v, factorial[top]), factorial[a+b+1])
			if b%2 == 1 {
				v.Neg(v)
			}
		}
	}

	return beta
}

// newGoldberg computes the coefficients of the degrees that needed accepts.
func newGoldberg(top int, needed func(degree int) bool) *goldberg {
	factorial := make([]*big.Int, top+1)
	for n := range factorial {
		factorial[n] = new(big.Int).MulRange(1, int64(n))
	}
	scaledG, beta := scaledGs(top), betaIntegrals(top, factorial)
	g := &goldberg{top: top, extents: make([]extent, top+1)}
	ids := map[string]int32{}
	var partitions [][]byte
	// visit numbers a partition, whose lengths descend, and all that continue it. Its product is Π s!·G_s, and its
	// denominator top!·Π s!.
	var visit func(lengths []byte, degree int, product []big.Int, denominator *big.Int)
	visit = func(lengths []byte, degree int, product []big.Int, denominator *big.Int) {
		ids[string(lengths)] = int32(len(partitions))
		partitions = append(partitions, lengths)
		var value *big.Rat
		if m := len(lengths); m > 0 && needed(degree) {
			var sum, term big.Int
			for j := range product {
				sum.Add(&sum, term.Mul(&product[j], &beta[m/2+j][(m-1)/2]))
			}
			value = new(big.Rat).SetFrac(&sum, denominator)
			g.include(degree, value)
		}
		g.values, g.degrees = append(g.values, value), append(g.degrees, degree)
		longest := top - degree
		if len(lengths) > 0 {
			longest = min(longest, int(lengths[len(lengths)-1]))
		}
		for s := 1; s <= longest; s++ {
			longer := product
			if s > 1 {
				longer = multiplyPolynomials(product, scaledG[s])
			}
			visit(append(slices.Clone(lengths), byte(s)), degree+s, longer, new(big.Int).Mul(denominator, factorial[s]))
		}
	}
	visit(nil, 0, scaledG[1], factorial[top])

	g.link(partitions, ids)
	return g
}

// link makes the automaton, in which a block leads to the partition that has its length too.
func (g *goldberg) link(partitions [][]byte, ids map[string]int32) {
	top := g.top
	g.next = make([]int32, len(partitions)*(top+1))
	for id, lengths := range partitions {
		for s := 1; s <= top-g.degrees[id]; s++ {
			at, _ := slices.BinarySearchFunc(lengths, byte(s), func(a, b byte) int { return int(b) - int(a) })
			g.next[id*(top+1)+s] = ids[string(slices.Insert(slices.Clone(lengths), at, byte(s)))]
		}
	}
}

// include widens the extent of a degree to cover a coefficient.
func (g *goldberg) include(degree int, value *big.Rat) {
	e := &g.extents[degree]
	if e.denominator == nil {
		*e = extent{modular.Nothing, big.NewInt(1)}
	}
	if new(big.Int).Rem(e.denominator, value.Denom()).Sign() != 0 {
		e.denominator = ring.LCM(e.denominator, value.Denom())
	}
	e.norm = max(e.norm, modular.BoundOf(ring.FromBig(value)))
}

// numerators returns the residues of each partition's coefficient times the denominator of its degree.
func (g *goldberg) numerators(fields modular.PairField) []modular.Pair {
	residues := make([]modular.Pair, len(g.values))
	var n big.Int
	for id, value := range g.values {
		if value != nil {
			n.Mul(n.Quo(g.extents[g.degrees[id]].denominator, value.Denom()), value.Num())
			residues[id] = modular.Pair{fields[0].Int(&n), fields[1].Int(&n)}
		}
	}
	return residues
}

// fill writes the numerators of the words of a shape of two letters.
func (g *goldberg) fill(s *shape, fields modular.PairField, numerators, values []modular.Pair) {
	w := &blockWalk{g, s, fields, numerators, values[:0], map[blockState][]modular.Pair{}}
	w.blocks(blockState{s.counts[0], s.counts[1], 0, 0})
	w.blocks(blockState{s.counts[0], s.counts[1], 1, 0})
}

// blockWalk builds words from their ends, block by block, in the order of their ranks.
type blockWalk struct {
	*goldberg
	shape      *shape
	fields     modular.PairField
	numerators []modular.Pair
	values     []modular.Pair
	written    map[blockState][]modular.Pair
}

// blockState stands for the words that put as letters A and bs letters B, ending in
// this letter, before the blocks of the partition.
type blockState struct {
	as, bs, letter int
	partition      int32
}

// blocks appends the values of a state. Many endings lead to the same one, so most are copied.
func (w *blockWalk) blocks(state blockState) {
	const shortestCopied = 7
	if state.as+state.bs < shortestCopied {
		w.split(state)
		return
	}
	if known, ok := w.written[state]; ok {
		w.values = append(w.values, known...)
		return
	}
	start := len(w.values)
	w.split(state)
	w.written[state] = w.values[start:]
}

// split goes through the lengths of the last block.
func (w *blockWalk) split(state blockState) {
	as, bs, next := state.as, state.bs, w.next[int(state.partition)*(w.top+1):]
	switch {
	case state.letter == 0 && bs == 0: // the first block, of A
		w.values = append(w.values, w.numerators[next[as]])
	case state.letter == 0:
		// An A sorts before a B at the same position, so long blocks of A come first.
		for s := as - w.shape.anchor; s > 0; s-- {
			w.blocks(blockState{as - s, bs, 1, next[s]})
		}
	case as == 0: // the first block, of B, which brings the sign (−1)^(n−1)
		v := w.numerators[next[bs]]
		if w.shape.length%2 == 0 {
			v = modular.Pair{w.fields[0].Sub(0, v[0]), w.fields[1].Sub(0, v[1])}
		}
		w.values = append(w.values, v)
	default:
		for s := 1; s <= bs; s++ {
			w.blocks(blockState{as, bs - s, 0, next[s]})
		}
	}
}
