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
	// Terms is nil for a scheme that takes any terms.
	// Else the scheme takes just this many or, if they are D, V and K, just these.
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
	const shortestName = 3 // so that reading the terms A and B never builds the catalogue
	if len(name) < shortestName {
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
	entry := Entry{Name: fmt.Sprint("triple-jump", order), Summary: "recursive triple jump, exact weights"}
	entry.Source, entry.build = yoshida, func() []item { return fractal(order, 1) }
	if match[1] == "suzuki" {
		entry = Entry{Name: fmt.Sprint("suzuki", order), Summary: "recursive five-step fractal, exact weights"}
		entry.Source, entry.build = suzuki, func() []item { return fractal(order, 2) }
	}
	entry.Order = order
	return entry, order > 0
}

func suggestScheme(name string) string {
	var names []string
	for _, entry := range Catalogue() {
		names = append(append(names, entry.Name), entry.Aliases...)
	}
	const shortestMisspelling = 4 // a shorter word is close to too many names
	if len(name) < shortestMisspelling {
		return ""
	}
	return fault.Suggestion(name, names)
}
