package engine

import (
	"cmp"
	"context"
	"math/big"
	"math/bits"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// rule is one term of X(g)/g. In a monomial where g has exponent e, it adds
// e·coef times the monomial times shift.
type rule struct {
	shift    ring.Mono
	key      key      // of shift, in the keying of the current step
	coef     ring.Rat // times the denominator of its operator
	operator uint32
	short    int16 // coef again if it fits, else 0; sums of these times exponents cannot overflow
	colour   uint8
	shared   bool // shift does not lower g, so that a rule of another generator may have it too
}

func (r *rule) scale(by ring.Rat) {
	r.coef, r.short = r.coef.Mul(by), 0
	if n, _, small := r.coef.Small(); small && n == int64(int16(n)) {
		r.short = int16(n)
	}
}

// library holds the rules of all operators, for the generators met so far.
type library struct {
	operators    []Operator
	denominators []*big.Int // by operator: what makes its coefficients whole
	colours      int
	index        ring.Index
	// lists holds one list for each colour: first those of the constants, then those of each generator in the index.
	lists   [][]rule
	known   []bool   // by number: the generator has its rules
	sources []spread // of the space that was learnt last
	keying  *keying
	bytes   float64
}

func newLibrary(operators []Operator) *library {
	const mostColours = 16
	l := &library{operators: operators, colours: min(mostColours, 1<<(bits.Len(uint(work.Workers()))-1))}
	for _, op := range operators {
		l.denominators = append(l.denominators, op.Source.Denominator())
	}
	if operators[0].Image == nil {
		l.keying = new(keying)
	}
	l.lists = make([][]rule, l.colours)
	constants := l.makeRules(nil, func(op Operator) ring.Poly { return op.Constant })
	l.adopt([][]rule{constants})
	l.file(0, constants)
	return l
}

// makeRules returns the rules of a generator, or with nil those of the constants, sorted by colour.
func (l *library) makeRules(g *ring.Gen, image func(Operator) ring.Poly) []rule {
	var stack [32]rule
	rules, over := stack[:0], ring.Mono("")
	if g != nil {
		over = g.Mono(-1)
	}
	for i, op := range l.operators {
		for _, t := range image(op).Terms() {
			shift := t.Mono.Times(over)
			rules = append(rules, rule{
				shift: shift, key: scattered(shift), coef: t.Coef, operator: uint32(i),
				colour: uint8(colour(shift, l.colours)), shared: g == nil || shift.Exponent(g) >= 0,
			})
		}
	}
	slices.SortStableFunc(rules, func(a, b rule) int { return cmp.Compare(a.colour, b.colour) })
	return slices.Clone(rules)
}

// file enters rules that are sorted by colour: in place 0 for the constants, else in a generator's number plus 1.
func (l *library) file(place int, rules []rule) {
	const ruleBytes = 300 // with its share of the generators that it brings
	l.bytes += ruleBytes * float64(len(rules))
	for c := range l.colours {
		count := 0
		for count < len(rules) && int(rules[count].colour) == c {
			count++
		}
		l.lists[place*l.colours+c], rules = rules[:count], rules[count:]
	}
}

func eachRule(lists [][]rule, visit func(*rule)) {
	for _, rules := range lists {
		for i := range rules {
			visit(&rules[i])
		}
	}
}

// adopt makes the coefficients of new rules whole, and scales the older ones too if a denominator must grow.
func (l *library) adopt(fresh [][]rule) {
	grown := slices.Clone(l.denominators)
	eachRule(fresh, func(r *rule) {
		_, den, small := r.coef.Small()
		if d := grown[r.operator]; !small || den > 1 && !(d.IsInt64() && d.Int64()%den == 0) {
			grown[r.operator] = ring.LCM(d, r.coef.Big().Denom())
		}
	})
	whole, growth := make([]ring.Rat, len(grown)), make([]ring.Rat, len(grown))
	for i, d := range grown {
		whole[i], growth[i] = ring.FromBig(new(big.Rat).SetInt(d)), ring.FromBig(new(big.Rat).SetFrac(d, l.denominators[i]))
	}
	if slices.ContainsFunc(growth, func(r ring.Rat) bool { return !r.Is(1) }) {
		eachRule(l.lists, func(r *rule) { r.scale(growth[r.operator]) })
	}
	eachRule(fresh, func(r *rule) { r.scale(whole[r.operator]) })
	l.denominators = grown
}

// learn adds the rules of the generators that are new in a space, and chooses the keying for its images.
func (l *library) learn(ctx context.Context, s *space) {
	if l.operators[0].Image != nil {
		return
	}
	l.sources = l.sources[:0]
	for _, shard := range s.shards {
		l.sources = widen(l.sources, &l.index, shard.arena)
	}
	l.known = append(l.known, make([]bool, len(l.index.IDs)-len(l.known))...)
	var numbers []int
	for number, exponents := range l.sources {
		if exponents != (spread{}) && !l.known[number] {
			l.known[number], numbers = true, append(numbers, number)
		}
	}
	fresh := make([][]rule, len(numbers))
	work.Chunks(ctx, len(numbers), 64, func(_, from, to int) {
		for k := from; k < to; k++ {
			g := l.index.IDs[numbers[k]].Gen()
			fresh[k] = l.makeRules(g, func(op Operator) ring.Poly { return op.Derivative(g) })
		}
	})
	l.adopt(fresh)
	l.lists = append(l.lists, make([][]rule, (1+len(l.known))*l.colours-len(l.lists))...)
	for k, number := range numbers {
		l.file(number+1, fresh[k])
	}
	if l.keying != nil { // once the keys are scattered, they stay so
		l.rekey()
	}
}

func (l *library) rekey() {
	var shifts []spread
	eachRule(l.lists, func(r *rule) { shifts = widen(shifts, &l.index, r.shift) })
	l.keying = newKeying(&l.index, l.sources, shifts)
	eachRule(l.lists, func(r *rule) { r.key = l.keying.of(r.shift) })
}
