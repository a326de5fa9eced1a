package codegen

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Language is a target language.
type Language string

// The languages.
const (
	Go          Language = "go"
	C           Language = "c"
	Python      Language = "python"
	Fortran     Language = "fortran"
	Julia       Language = "julia"
	SymPy       Language = "sympy"
	Mathematica Language = "mathematica"
)

const pythonKeywords = `False None True and as assert async await break class continue def del elif else except
	finally for from global if import in is lambda nonlocal not or pass raise return try while with yield `

// SymPyImports are the names that a SymPy script takes from the library.
var SymPyImports = func() string {
	names := strings.Fields("Add Dummy Function Rational Subs Symbol diff pi sqrt")
	for _, f := range elementary.Table {
		if f.IsGenerator() {
			names = append(names, f.Code)
		}
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}()

var reserved = map[Language]string{
	Go: `break case chan const continue default defer else fallthrough for func go goto if import interface map
		package range return select struct switch type var float64 int math`,
	C: `alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern false
		float for goto if inline int linux long math_errhandling nullptr out pow register restrict return short signed
		sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union unix unsigned
		void volatile while fpclassify iscanonical iseqsig isfinite isgreater isgreaterequal isinf isless islessequal
		islessgreater isnan isnormal issignaling issubnormal isunordered iszero signbit errno fabs copysign`,
	Python:      pythonKeywords + "math",
	SymPy:       pythonKeywords + SymPyImports + " H rate sigma",
	Mathematica: "C D E H I K N O rate sigma",
}

var (
	temporary = pattern.New(`^(v|field)\d+$`)
	macroLike = pattern.New(`^(M_|FP_|HUGE_|MATH_|[A-Z]{3})`)
)

// Symbols returns the parameters and coordinates of the polynomials, and one jet of each opaque function,
// in printing order.
func Symbols(polys ...ring.Poly) []*ring.Gen {
	gens := slices.DeleteFunc(ring.AllGens(polys...), func(g *ring.Gen) bool {
		return g.Kind != ring.KindSymbol && g.Kind != ring.KindJet
	})
	slices.SortFunc(gens, ring.CompareGens)
	return slices.CompactFunc(gens, func(a, b *ring.Gen) bool { return a.Name == b.Name })
}

// Identifiers returns an identifier for each name: what rename makes of it, where the language allows that
// and no result has that name.
func (l Language) Identifiers(gens []*ring.Gen, rename func(string) string, results ...string) map[string]string {
	words := append(strings.Fields(reserved[l]), results...)
	hasTemporaries := l != SymPy && l != Mathematica
	isReserved := func(name string) bool {
		return slices.Contains(words, name) || hasTemporaries && temporary().MatchString(name)
	}
	taken, identifiers := map[string]bool{}, map[string]string{}
	for _, g := range gens {
		taken[rename(g.Name)] = true
	}
	for _, g := range gens {
		name, suffix := rename(g.Name), "_"
		switch {
		case l == Mathematica:
			// There _ makes a pattern, and any longer name with a capital may be built in.
			name, suffix = strings.ReplaceAll(name, "_", "U"), "Sym"
			if 'A' <= name[0] && name[0] <= 'Z' && len(name) > 1 {
				name = "sym" + name
			}
		case name[0] == '_' || l == C && macroLike().MatchString(name):
			name = "u_" + name
		}
		// A name that had to change must also avoid the names of the others.
		for isReserved(name) || name != rename(g.Name) && taken[name] {
			name += suffix
		}
		taken[name], identifiers[g.Name] = true, name
	}
	return identifiers
}
