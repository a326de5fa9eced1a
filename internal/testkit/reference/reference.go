package reference

import (
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Series maps words, one byte for each letter, to coefficients other than zero.
type Series map[string]ring.Poly

// Plus returns s + c·t.
func (s Series) Plus(c ring.Poly, t Series) Series {
	sum := Series{}
	for word, coefficient := range s {
		sum[word] = coefficient
	}
	for word, coefficient := range t {
		sum.add(word, c.Mul(coefficient))
	}
	return sum
}

func (s Series) add(word string, c ring.Poly) {
	s[word] = s[word].Add(c)
	if s[word].IsZero() {
		delete(s, word)
	}
}

// Times returns s·t through a degree.
func (s Series) Times(t Series, degree int) Series {
	product := Series{}
	for u, a := range s {
		for v, b := range t {
			if len(u)+len(v) <= degree {
				product.add(u+v, a.Mul(b))
			}
		}
	}
	return product
}

// Commutator returns st − ts through a degree.
func (s Series) Commutator(t Series, degree int) Series {
	return s.Times(t, degree).Plus(ring.Int(-1), t.Times(s, degree))
}

func one() Series { return Series{"": ring.Int(1)} }

// Exp returns the exponential of a series with no constant term.
func (s Series) Exp(degree int) Series {
	sum, term := one(), one()
	for k := 1; k <= degree; k++ {
		term = Series{}.Plus(ring.Int(1).Over(k), term.Times(s, degree))
		sum = sum.Plus(ring.Int(1), term)
	}
	return sum
}

// Log returns the logarithm of a series that starts with 1.
func (s Series) Log(degree int) Series {
	sum, power, rest := Series{}, one(), s.Plus(ring.Int(-1), one())
	for k := 1; k <= degree; k++ {
		power = power.Times(rest, degree)
		sum = sum.Plus(ring.Int(k%2*2-1).Over(k), power)
	}
	return sum
}

// Flow is exp(Weight·Letter).
type Flow struct {
	Letter byte
	Weight ring.Poly
}

// Step returns the product of flows that act in this order, so the first stands on the right.
func Step(flows []Flow, degree int) Series {
	product := one()
	for _, f := range flows {
		product = Series{string(f.Letter): f.Weight}.Exp(degree).Times(product, degree)
	}
	return product
}

// Evaluate returns the parts of a Lie element by degree from 1, with the letters
// replaced by values. By Dynkin's theorem a part of degree n is its words,
// bracketed from the right, over n.
func (s Series) Evaluate(degree int, values map[byte]ring.Poly, bracket func(a, b ring.Poly) ring.Poly) []ring.Poly {
	known := map[string]ring.Poly{}
	var nested func(word string) ring.Poly
	nested = func(word string) ring.Poly {
		if len(word) == 1 {
			return values[word[0]]
		}
		if _, ok := known[word]; !ok {
			known[word] = bracket(values[word[0]], nested(word[1:]))
		}
		return known[word]
	}
	parts := make([]ring.Poly, degree)
	for word, coefficient := range s {
		parts[len(word)-1] = parts[len(word)-1].Add(coefficient.Mul(nested(word)).Over(len(word)))
	}
	return parts
}
