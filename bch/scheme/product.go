package scheme

import (
	"maps"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

var startsWithExponential = pattern.New(`^[\s$]*(\(|\\left\(|\\[bB]igl?\()*\s*` +
	`((\w+\.)*([eE]xpm?|MatrixExp)\s*[(\[]|\\exp|(e|\\mathrm\{e\})\s*\^\s*[({]|e\^[A-Z])`)

// plainExponentials keeps the length of a text, so that places stay.
var plainExponentials = strings.NewReplacer("expm(", "exp (", "expm ", "exp  ", "MatrixExp", "exp      ")

// readProduct reads a product of exponentials, and says how.
func readProduct(r *weightReader, text string) (items []item, reading string) {
	text = plainExponentials.Replace(text)
	items = factors(r, r.ParseAt("", fault.Place{Source: text, End: len(text)}).Node)
	slices.Reverse(items)
	reading = "a product of exponentials, whose last factor acts first"
	if step, ok := commonStep(items); ok {
		for i, it := range items {
			inverse := step.Pow(-commutator.Of(it.term).Length())
			items[i].weight = it.times(weight{value: inverse})
		}
		reading += ", with the step " + render.String(step)
	}
	return items, reading
}

func factors(r *weightReader, n *syntax.Node) (items []item) {
	switch {
	case n.Kind == syntax.Product && !slices.Contains(n.Ops, '/'):
		for _, factor := range n.Args {
			items = append(items, factors(r, factor)...)
			checkLength(len(items))
		}
		return items
	case n.Kind == syntax.Power:
		if times, ok := n.Args[1].SmallInteger(limit.Stages); ok && times > 0 {
			items = factors(r, n.Args[0])
			checkLength(times * len(items))
			return slices.Repeat(items, times)
		}
	case n.Kind == syntax.Call && n.Name == "exp":
		return []item{exponential(r, n.Args[0])}
	}
	n.Place.Raisef("each factor is an exponential, as in exp(A/2), or a whole power of a product of them")
	return nil
}

// exponential separates an exponent into its term, which is then replaced by 1, and its weight.
func exponential(r *weightReader, exponent *syntax.Node) item {
	var terms, words []*syntax.Node
	var find func(n *syntax.Node)
	find = func(n *syntax.Node) {
		isTerm := n.Kind == syntax.Name && syntax.IsMatrixName(n.Name) && !r.IsSet(n.Name) && n.Name != "Delta"
		switch {
		case isTerm || n.Kind == syntax.Commutator:
			terms = append(terms, n)
		case n.IsName("t") && !r.IsSet("t"):
			n.Name = "tau" // the step, and no coordinate here
		case n.Kind == syntax.Name && !r.IsSet(n.Name) && strings.IndexFunc(n.Name, unicode.IsUpper) > 0:
			words = append(words, n)
		case n.Kind == syntax.Product || n.Kind == syntax.Sum && len(n.Args) == 1:
			for i, arg := range n.Args {
				if n.Ops[i] != '/' {
					find(arg)
				}
			}
		}
	}
	find(exponent)
	if terms == nil && len(words) == 1 { // the term can only be the end of that word
		spellOut(r, words[0])
		find(words[0])
	}
	if len(terms) != 1 {
		exponent.Place.Raisef("an exponent is one term with a capital times its weight, as in exp(h*A/2); " +
			option.ImaginaryUnit)
	}
	it := item{term: commutator.Read(terms[0]).String(), place: terms[0].Place}
	*terms[0] = syntax.Node{Kind: syntax.Number, Place: it.place, Value: big.NewRat(1, 1)}
	it.weight = r.evaluate(exponent)
	return it
}

// spellOut makes a product of a word such as hA or a1dtB. Its term starts at its first capital.
func spellOut(r *weightReader, word *syntax.Node) {
	product := syntax.Node{Kind: syntax.Product, Place: word.Place}
	for rest := word.Name; rest != ""; {
		name := firstFactor(r, rest)
		product.Args = append(product.Args, &syntax.Node{Kind: syntax.Name, Place: word.Place, Name: name})
		product.Ops = append(product.Ops, '*')
		rest = strings.TrimPrefix(rest[len(name):], "_")
	}
	*word = product
}

// firstFactor returns the longest known name with which a word starts, or else its first letter with its index.
func firstFactor(r *weightReader, word string) string {
	const longestName = 32
	capital := strings.IndexFunc(word, unicode.IsUpper)
	if capital == 0 {
		return word
	}
	for end := min(capital, longestName); end > 1; end-- {
		name := word[:end]
		if _, isGreek := syntax.GreekLetter(name); isGreek || r.IsSet(name) || slices.Contains(customarySteps, name) {
			return name
		}
	}
	afterIndex := strings.TrimLeft(word[1:], "_"+figures)
	return word[:1] + strings.TrimRight(word[1:len(word)-len(afterIndex)], "_")
}

// commonStep returns the h, t or −i·h that every exponent holds.
func commonStep(items []item) (step ring.Poly, ok bool) {
	sums := map[string]ring.Poly{}
	for _, it := range items {
		if !commutator.Is(it.term) {
			sums[it.term] = sums[it.term].Add(it.value)
		}
	}
	for _, term := range slices.Sorted(maps.Keys(sums)) {
		if sums[term].IsZero() {
			return step, false
		}
		// Rounded weights leave the sum a little off, so the step takes only its sign.
		bySize := func(a, b ring.Term) int { return a.Coef.Abs().Big().Cmp(b.Coef.Abs().Big()) }
		largest := slices.MaxFunc(sums[term].Terms(), bySize)
		symbols, _ := largest.Mono.Split(func(g *ring.Gen) bool { return g.Kind == ring.KindSymbol || g.IsImaginary() })
		own := ring.Term{Mono: symbols, Coef: ring.Integer(largest.Coef.Sign())}.Poly()
		if symbols == "" || ok && !own.Equal(step) {
			return step, false
		}
		step, ok = own, true
	}
	return step, ok
}
