package engine

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// rule is one term of X(g)/g. In a monomial where g has exponent e, it adds
// e·coef times the monomial times shift.
//
// For X = −p·∂x and g = f′, X(g)/g is −p·f″/f′. So the rule has the coefficient −1 and the shift p·f″/f′, and it
// takes f′² to −2·p·f′·f″.
type rule struct {
	shift    ring.Mono
	key      key      // of shift, in the keying of the current step
	coef     ring.Rat // times the denominator of its operator
	operator uint32
	group    uint16 // the same for rules of one operator with the same shift, whose products merge; else 0
	short    int16  // coef again if it fits, else 0; sums of these times exponents cannot overflow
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
	index        ring.Index[ring.ID]
	// rules holds those of the constants, then those of each generator in the index. Each list is sorted by colour.
	rules   [][]rule
	starts  []uint32 // for each list, where each colour starts and the last ends
	groups  map[groupKey]uint16
	known   []bool   // by number: the generator has its rules
	sources []spread // of the space that was learnt last
	keying  *keying
	bytes   float64
}

type groupKey struct {
	operator uint32
	shift    ring.Mono
}

func newLibrary(operators []Operator) *library {
	const mostColours = 16
	powerOfTwo := 1 << (bits.Len(uint(work.Workers())) - 1) // the largest that the workers reach
	l := &library{operators: operators, colours: min(mostColours, powerOfTwo)}
	for _, op := range operators {
		l.denominators = append(l.denominators, op.Source.Denominator())
	}
	if operators[0].Image == nil {
		l.keying = new(keying)
	}
	l.groups = map[groupKey]uint16{}
	constants := l.makeRules(nil, func(op Operator) ring.Poly { return op.Constant })
	l.adopt([][]rule{constants})
	l.file(0, nil, constants)
	return l
}

// makeRules returns the rules of a generator, or with nil those of the constants, sorted by colour.
func (l *library) makeRules(g *ring.Gen, image func(Operator) ring.Poly) []rule {
	images, count, bytes := make([]ring.Poly, 0, 8), 0, 0
	for i, op := range l.operators {
		images = append(images, image(op))
		for _, t := range images[i].Terms() {
			count, bytes = count+1, bytes+len(t.Mono)+ring.FactorBytes
		}
	}
	over := ring.Mono("")
	if g != nil {
		over = g.Mono(-1)
	}
	rules := make([]rule, 0, count)
	var shifts ring.Arena
	shifts.Grow(bytes)
	for i, image := range images {
		for _, t := range image.Terms() {
			shift := shifts.Times(t.Mono, over)
			rules = append(rules, rule{shift: shift, key: scattered(shift), coef: t.Coef, operator: uint32(i)})
		}
	}
	sortByColour(rules, l.colours)
	return rules
}

// sortByColour moves the rules of each colour to the front in turn. The colours are few.
func sortByColour(rules []rule, colours int) {
	done := 0
	for c := range colours - 1 {
		for i := done; i < len(rules); i++ {
			if colour(rules[i].shift, colours) == c {
				rules[done], rules[i] = rules[i], rules[done]
				done++
			}
		}
	}
}

// file enters the rules of g: in place 0 for the constants, else in the generator's number plus 1.
func (l *library) file(place int, g *ring.Gen, rules []rule) {
	const ruleBytes = 200 // with its share of the generators that it brings
	l.bytes += ruleBytes * float64(len(rules))
	for len(l.rules) <= place {
		l.rules, l.starts = append(l.rules, nil), append(l.starts, make([]uint32, l.colours+1)...)
	}
	l.rules[place] = rules
	starts := l.starts[place*(l.colours+1):][:l.colours+1]
	for i := range rules {
		r := &rules[i]
		for c := colour(r.shift, l.colours); c < l.colours; c++ {
			starts[c+1]++
		}
		// A shift that does not lower g may be that of another generator too.
		if g == nil || r.shift.Exponent(g) >= 0 {
			k := groupKey{r.operator, r.shift}
			// Merging only saves work, so it need not be complete.
			if l.groups[k] == 0 && len(l.groups) < math.MaxUint16 {
				l.groups[k] = uint16(len(l.groups) + 1)
			}
			r.group = l.groups[k]
		}
	}
}

// rulesOf returns the rules in a place that have one of count colours.
func (l *library) rulesOf(place, first, count int) []rule {
	at := place*(l.colours+1) + first
	return l.rules[place][l.starts[at]:l.starts[at+count]]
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
		d := grown[r.operator]
		plainlyDivides := small && (den == 1 || d.IsInt64() && d.Int64()%den == 0)
		if !plainlyDivides {
			grown[r.operator] = ring.LCM(d, r.coef.Big().Denom())
		}
	})
	whole, growth := make([]ring.Rat, len(grown)), make([]ring.Rat, len(grown))
	for i, d := range grown {
		whole[i] = ring.FromBig(new(big.Rat).SetInt(d))
		growth[i] = ring.FromBig(new(big.Rat).SetFrac(d, l.denominators[i]))
	}
	if slices.ContainsFunc(growth, func(r ring.Rat) bool { return !r.Is(1) }) {
		eachRule(l.rules, func(r *rule) { r.scale(growth[r.operator]) })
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
	l.known = append(l.known, make([]bool, len(l.index.Keys)-len(l.known))...)
	var numbers []int
	for number, exponents := range l.sources {
		if exponents != (spread{}) && !l.known[number] {
			l.known[number], numbers = true, append(numbers, number)
		}
	}
	fresh := make([][]rule, len(numbers))
	const chunk = 64
	work.Chunks(ctx, len(numbers), chunk, func(_, from, to int) {
		for k := from; k < to; k++ {
			g := l.index.Keys[numbers[k]].Gen()
			fresh[k] = l.makeRules(g, func(op Operator) ring.Poly { return op.Derivative(g) })
		}
	})
	l.adopt(fresh)
	for k, number := range numbers {
		l.file(number+1, l.index.Keys[number].Gen(), fresh[k])
	}
	if l.keying != nil { // once the keys are scattered, they stay so
		l.rekey()
	}
}

// rekey chooses a keying that covers every source times every shift, and gives the rules their keys in it.
func (l *library) rekey() {
	var shifts []spread
	eachRule(l.rules, func(r *rule) { shifts = widen(shifts, &l.index, r.shift) })
	l.keying = newKeying(&l.index, l.sources, shifts)
	eachRule(l.rules, func(r *rule) { r.key = l.keying.of(r.shift) })
}
