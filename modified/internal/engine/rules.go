package engine

import (
	"context"
	"math/big"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// rule is one term of X(g)/g. In a monomial where g has exponent e, it adds
// e·coef times the monomial times shift.
type rule struct {
	shift ring.Mono
	key   key // of shift, in the keying of the current step
	hash  uint64
	coef  ring.Rat
}

// ruleBook holds an operator's rules for the generators met so far, times a
// denominator that makes their coefficients whole.
type ruleBook struct {
	constant    []rule
	byGen       [][]rule // by the number of a generator in the library's index
	denominator *big.Int
	image       func(ring.Mono, func(ring.Mono, ring.Rat)) // in place of the rules
}

func makeRules(image ring.Poly, over ring.Mono) []rule {
	rules := make([]rule, image.Len())
	for i, t := range image.Terms() {
		rules[i] = rule{shift: t.Mono.Times(over), coef: t.Coef}
	}
	return rules
}

// adopt scales new rules, and the older ones too if the denominator must grow.
func (b *ruleBook) adopt(fresh [][]rule, store func()) {
	denominator := b.denominator
	for _, rules := range fresh {
		for _, r := range rules {
			if _, den, small := r.coef.Small(); !small || den > 1 {
				denominator = ring.LCM(denominator, r.coef.Big().Denom())
			}
		}
	}
	scale := func(sets [][]rule, by *big.Rat) {
		factor := ring.FromBig(by)
		for _, rules := range sets {
			for i := range rules {
				rules[i].coef = rules[i].coef.Mul(factor)
			}
		}
	}
	if denominator.Cmp(b.denominator) != 0 {
		scale(append([][]rule{b.constant}, b.byGen...), new(big.Rat).SetFrac(denominator, b.denominator))
	}
	scale(fresh, new(big.Rat).SetInt(denominator))
	b.denominator = denominator
	store()
}

// library holds the rule books of all operators.
type library struct {
	operators []Operator
	books     []*ruleBook
	index     ring.Index
	known     []bool   // by number: the generator has its rules
	sources   []spread // of the space that was learnt last
	bytes     float64
}

func newLibrary(operators []Operator) *library {
	l := &library{operators: operators}
	for _, op := range operators {
		book, constant := &ruleBook{denominator: op.Source.Denominator(), image: op.Image}, makeRules(op.Constant, "")
		book.adopt([][]rule{constant}, func() { book.constant = constant })
		l.books = append(l.books, book)
	}
	return l
}

// learn adds the rules of the generators that are new in a space.
func (l *library) learn(ctx context.Context, s *space) {
	l.sources = widen(nil, &l.index, s.arena)
	l.known = append(l.known, make([]bool, len(l.index.IDs)-len(l.known))...)
	if l.operators[0].Image != nil {
		return
	}
	var gens []*ring.Gen
	for number, exponents := range l.sources {
		if exponents != (spread{}) && !l.known[number] {
			l.known[number], gens = true, append(gens, l.index.IDs[number].Gen())
		}
	}
	fresh := make([][][]rule, len(l.operators))
	for i := range fresh {
		fresh[i] = make([][]rule, len(gens))
	}
	work.Chunks(ctx, len(gens), 64, func(_, from, to int) {
		for i, op := range l.operators {
			for k, g := range gens[from:to] {
				fresh[i][from+k] = makeRules(op.Derivative(g), g.Mono(-1))
			}
		}
	})
	for i, book := range l.books {
		book.adopt(fresh[i], func() {
			book.byGen = append(book.byGen, make([][]rule, len(l.known)-len(book.byGen))...)
			for k, g := range gens {
				const ruleBytes = 400 // with its share of the generators that it brings
				book.byGen[l.index.Find(g.ID)] = fresh[i][k]
				l.bytes += ruleBytes * float64(len(fresh[i][k]))
			}
		})
	}
}

// rekey chooses the keying for the images of the space that was learnt last, and applies it to all rules.
func (l *library) rekey() *keying {
	if l.operators[0].Image != nil {
		return new(keying)
	}
	eachRule := func(visit func(*rule)) {
		for _, book := range l.books {
			for _, rules := range append([][]rule{book.constant}, book.byGen...) {
				for i := range rules {
					visit(&rules[i])
				}
			}
		}
	}
	var shifts []spread
	eachRule(func(r *rule) { shifts = widen(shifts, &l.index, r.shift) })
	keys := newKeying(&l.index, l.sources, shifts)
	var scratch []factor
	eachRule(func(r *rule) {
		r.key, scratch = keys.of(r.shift, scratch)
		r.hash = r.key.hash()
	})
	return keys
}
