package syntax

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// greek maps the spelled-out letters, which are the names used inside, to their symbols.
var greek = map[string]rune{
	"alpha": 'α', "beta": 'β', "gamma": 'γ', "delta": 'δ', "epsilon": 'ε', "zeta": 'ζ', "eta": 'η',
	"theta": 'θ', "iota": 'ι', "kappa": 'κ', "lambda": 'λ', "mu": 'μ', "nu": 'ν', "xi": 'ξ', "pi": 'π',
	"rho": 'ρ', "sigma": 'σ', "tau": 'τ', "upsilon": 'υ', "phi": 'φ', "chi": 'χ', "psi": 'ψ', "omega": 'ω',
	"Gamma": 'Γ', "Delta": 'Δ', "Theta": 'Θ', "Lambda": 'Λ', "Xi": 'Ξ', "Sigma": 'Σ', "Phi": 'Φ',
	"Psi": 'Ψ', "Omega": 'Ω',
}

var greekName = func() map[rune]string {
	names := make(map[rune]string, len(greek))
	for name, letter := range greek {
		names[letter] = name
	}
	return names
}()

// GreekLetter returns the symbol of a spelled-out Greek letter.
func GreekLetter(name string) (rune, bool) {
	letter, ok := greek[name]
	return letter, ok
}

// functionNames maps each spelling of an elementary function to its name.
var functionNames = func() map[string]string {
	names := map[string]string{}
	for _, f := range elementary.Table {
		if f.IsFamiliar {
			continue
		}
		for _, spelling := range append([]string{f.Name, capital(f.Name)}, f.Aliases...) {
			names[spelling] = f.Name
		}
	}
	return names
}()

func capital(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

// IsElementary reports whether name is a built-in function of one argument.
func IsElementary(name string) bool { return functionNames[name] != "" }

// ElementaryNames lists the built-in functions of one argument.
func ElementaryNames() []string { return slices.Compact(slices.Sorted(maps.Values(functionNames))) }

// Component splits x3 or p3 into its letter and its index, from 1.
func Component(name string) (letter string, index int, ok bool) {
	if len(name) < 2 || name[0] != 'x' && name[0] != 'p' || name[1] < '1' || name[1] > '9' {
		return "", 0, false
	}
	index, err := strconv.Atoi(name[1:])
	return name[:1], index, err == nil
}

// IsCoordinate reports whether name belongs to phase space, in some dimension.
func IsCoordinate(name string) bool {
	_, _, ok := Component(name)
	return ok || name == "x" || name == "p" || name == "s" || name == "t" || name == "p_t"
}

// canonicalName gives one name to x_1 and x1, and to the spellings of a function.
func canonicalName(name string) string {
	if len(name) > 2 && name[1] == '_' {
		if joined := name[:1] + name[2:]; IsCoordinate(joined) {
			return joined
		}
	}
	if name == "Pi" {
		return "pi"
	}
	return name
}

// ParseName returns the name that text spells, in any notation.
func ParseName(text string) (string, error) {
	node, _, err := Parse(text)
	if err != nil {
		return "", err
	}
	if node.Kind != Name {
		return "", node.Place.Errorf("expected a name")
	}
	return node.Name, nil
}

// Names lists the names in a text, in order, and passes over whatever it cannot read.
func Names(text string) (names []string) {
	l := newLexer(fault.Place{Source: text, End: len(text)}, Dialect{})
	for l.at < l.end || len(l.queue) > 0 {
		if fault.Try(func() {
			if t := l.next(); t.kind == nameToken || (t.kind == '∂' || t.kind == '∇') && t.text != "" {
				names = append(names, t.text)
			}
		}) != nil {
			l.at = max(l.at, l.start+1)
		}
	}
	return names
}

// isFunctionWord reports whether the grammar or any reader takes a word for a function.
func isFunctionWord(word string) bool {
	_, familiar := Familiar(word)
	isOperation := slices.Contains([]string{"ddt", "grad", "dot", "norm"}, word)
	return familiar || isOperation || IsElementary(word) || takesNumbers[word]
}
