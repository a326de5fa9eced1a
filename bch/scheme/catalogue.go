package scheme

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Entry describes a scheme of the catalogue.
type Entry struct {
	Name    string
	Aliases []string
	// Order is the published order on general terms.
	Order int
	// NystromOrder is the published order for |p|²/2 + f(x), where that is higher.
	NystromOrder int
	// GeneralisedOrder is the published order for A + εB, by powers of ε.
	GeneralisedOrder []int
	// Terms is nil for a scheme that takes any terms. Else the scheme takes just this many or, if they are D, V and K, just these.
	Terms   []string
	Summary string
	Source  string

	build func() []item
}

// Catalogue lists the named schemes. Beside them, triple-jumpN and suzukiN exist for every even N.
func Catalogue() []Entry {
	entries := fixed()
	for _, name := range []string{"triple-jump6", "triple-jump8", "suzuki4", "suzuki6", "suzuki8"} {
		entry, _ := lookUp(name)
		entries = append(entries, entry)
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return a.Order - b.Order })
	return entries
}

func fixed() []Entry {
	return slices.Concat(published(), records(), perturbed(), forParticles(), quantum(), designed())
}

// LieTrotter returns the first-order scheme that applies each term once, the outermost first.
func LieTrotter() Scheme {
	defer ring.Begin().End(nil)
	return Scheme{name: "lie-trotter", items: sweeps("1")}
}

// Strang returns the symmetric second-order scheme D(1/2) V(1/2) K V(1/2) D(1/2).
func Strang() Scheme {
	defer ring.Begin().End(nil)
	return Scheme{name: "strang", items: mirrored("1/2")}
}

// Yoshida4 returns the fourth-order triple jump of Strang steps, with exact weights.
func Yoshida4() Scheme {
	defer ring.Begin().End(nil)
	return Scheme{name: "yoshida4", items: fractal(4, 1)}.pinned()
}

var (
	punctuation = strings.NewReplacer("-", "", "_", "", "–", "")
	familyName  = pattern.New(`^(triplejump|suzuki)(\d*[02468])$`)
)

func plain(name string) string { return punctuation.Replace(strings.ToLower(name)) }

var byName = sync.OnceValue(func() map[string]Entry {
	entries := map[string]Entry{}
	for _, entry := range fixed() {
		for _, name := range append(entry.Aliases, entry.Name) {
			entries[plain(name)] = entry
		}
	}
	return entries
})

// lookUp ignores case and hyphens.
func lookUp(name string) (Entry, bool) {
	if len(name) < 3 {
		return Entry{}, false
	}
	if entry, ok := byName()[plain(name)]; ok {
		return entry, true
	}
	match := familyName().FindStringSubmatch(plain(name))
	if match == nil {
		return Entry{}, false
	}
	order, _ := strconv.Atoi(match[2]) // saturates, and fractal then refuses
	entry, side := Entry{Name: fmt.Sprint("triple-jump", order), Summary: "recursive triple jump, exact weights", Source: yoshida}, 1
	if match[1] == "suzuki" {
		entry, side = Entry{Name: fmt.Sprint("suzuki", order), Summary: "recursive five-step fractal, exact weights", Source: suzuki}, 2
	}
	entry.Order, entry.build = order, func() []item { return fractal(order, side) }
	return entry, order > 0
}

func suggestScheme(name string) string {
	var names []string
	for _, entry := range Catalogue() {
		names = append(append(names, entry.Name), entry.Aliases...)
	}
	if len(name) < 4 {
		return ""
	}
	return fault.Suggestion(name, names)
}

func readWeights(texts string) (weights []weight) {
	r := newWeightReader(texts, nil)
	for text := range strings.FieldsSeq(texts) {
		weights = append(weights, r.read(fault.Place{Source: text, End: len(text)}))
	}
	return weights
}

func alternate(weights []weight) []item {
	items := make([]item, len(weights))
	for i, w := range weights {
		items[i] = item{weight: w, backward: i%2 == 1}
	}
	return items
}

// sweeps returns a sweep and its adjoint in turn, with these weights.
func sweeps(texts string) []item { return alternate(readWeights(texts)) }

// mirrored returns the sweeps, followed by their adjoint.
func mirrored(texts string) []item {
	half := sweeps(texts)
	return append(half, adjoint(half)...)
}

// upToCentre returns the symmetric scheme whose stages on two terms begin with these weights. The centre, which follows from them, is left out.
func upToCentre(texts string) []item {
	half := twoTerm(texts)
	return append(half, adjoint(half)...)
}

func twoTerm(texts string) []item { return asSweeps(readWeights(texts)) }

// asSweeps turns the weights of A B A B … into those of sweeps: each stage of the
// two-term scheme is the end of one sweep and the start of the next.
func asSweeps(weights []weight) []item {
	for i := 1; i < len(weights); i++ {
		weights[i] = weight{weights[i].value.Sub(weights[i-1].value), weights[i].slack + weights[i-1].slack}
	}
	return alternate(weights)
}

func compose(base []item, weights []weight) (items []item) {
	checkLength(len(base) * len(weights))
	for _, w := range weights {
		items = append(items, scaled(base, w)...)
	}
	return items
}

// palindrome completes weights that run from the outside up to the middle one.
func palindrome(half []weight) []weight {
	back := slices.Clone(half[:len(half)-1])
	slices.Reverse(back)
	return append(half, back...)
}

// withMiddle adds the middle weight that makes the palindrome sum to one.
func withMiddle(outer []weight) []weight {
	middle := weight{value: ring.Int(1)}
	for _, w := range outer {
		middle = weight{middle.value.Sub(w.value.Add(w.value)), middle.slack + 2*w.slack}
	}
	return palindrome(append(outer, middle))
}

// strangSteps composes Strang steps with these weights.
func strangSteps(weights []weight) []item { return compose(mirrored("1/2"), weights) }

// fractal raises Strang's order two at a time, with side equal steps on either side
// of a backward one: 1/(2·side − (2·side)^(1/(r+1))) each, where r is the order so far.
func fractal(order, side int) []item {
	const highest = 14
	if order > highest {
		fault.Raisef("exact weights exceed the limit of order %d", highest)
	}
	items := mirrored("1/2")
	for r := 2; r < order; r += 2 {
		outer := readWeights(fmt.Sprintf("1/(%[1]d-%[1]d^(1/%[2]d))", 2*side, r+1))
		if order > 6 { // multiplied out, each weight would have hundreds or thousands of terms
			outer[0].value = ring.Apply(ring.Group, outer[0].value)
		}
		items = compose(items, withMiddle(slices.Repeat(outer, side)))
	}
	return items
}

func driftOutermost(items []item) []item {
	for i := range items {
		items[i].driftOut = true
	}
	return items
}
