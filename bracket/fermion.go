package bracket

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// The names under which fermion operators and h.c. stand in a formula, whatever their notation.
const (
	createStem     = "createFermion"
	annihilateStem = "annihilateFermion"
	conjugateName  = "hermitianConjugate"
	dagger         = "dagger" // a subscript: c_j^\dagger is respelt as c_j_dagger
)

const highestMode = 9999

var fermionLetters = []string{"a", "c", "d", "f"}

// ladder is an operator that creates or annihilates a fermion.
type ladder struct {
	mode    int
	creates bool
}

func (l ladder) name() string {
	if l.creates {
		return createStem + "_" + strconv.Itoa(l.mode)
	}
	return annihilateStem + "_" + strconv.Itoa(l.mode)
}

// ladderNamed is the reverse of name.
func ladderNamed(name string) (l ladder, ok bool) {
	stem, number, _ := strings.Cut(name, "_")
	mode, ok := siteNumber(number)
	return ladder{mode, stem == createStem}, ok && mode <= highestMode && (stem == createStem || stem == annihilateStem)
}

// pauliString returns Z on each lower mode, and one more matrix on the mode itself.
func (l ladder) pauliString(axis byte) []structure.Letter {
	letters := []structure.Letter{{Site: l.mode, Axis: strings.IndexByte(pauliAxes, axis)}}
	for below := range l.mode {
		letters = append(letters, structure.Letter{Site: below, Axis: strings.IndexByte(pauliAxes, 'Z')})
	}
	return letters
}

// jordanWigner returns a_j = Z_0 ⋯ Z_(j−1) (X_j + iY_j)/2, or its adjoint.
func (l ladder) jordanWigner(pauli *structure.Pauli) ring.Poly {
	imaginary := pauli.Monomial(l.pauliString('Y')).Mul(ring.Imaginary())
	if l.creates {
		imaginary = imaginary.Neg()
	}
	return pauli.Monomial(l.pauliString('X')).Add(imaginary).Over(2)
}

// ladderProduct reads the inside of OpenFermion's [2^ 0], which is a†₂ a₀. It returns "" for anything else.
func ladderProduct(ts source.Tokens) string {
	var names []string
	for _, field := range ts.Fields() {
		mode, ok := siteNumber(field[0].Text)
		creates := len(field) == 2 && field[1].Is("^")
		if !ok || field[0].Kind != source.Number || len(field) > 1 && !creates {
			return ""
		}
		if mode > highestMode {
			field.Place().Raisef("the mode of a fermion exceeds the limit of %d", highestMode)
		}
		names = append(names, ladder{mode, creates}.name())
	}
	return "(" + strings.Join(names, " ") + ")"
}

// daggerAt reads †, ^\dagger or ^{\dagger}, and returns it as a subscript.
func (t *operatorText) daggerAt(ts source.Tokens, i int) (subscript string, count int) {
	count = 1
	if ts[i].Is("^") {
		count = 2
	}
	mark := ts.At(i + count - 1)
	if mark.IsGroup("{") && len(mark.Inside) == 1 {
		mark = mark.Inside[0]
	}
	command, site, hasSite := strings.Cut(mark.Text, "_") // the word \dagger_j holds the site too
	if mark.Kind == source.Quoted || !slices.Contains([]string{"†", `\dagger`, `\dag`}, command) {
		return "", 0
	}
	subscript = t.subscripted("", dagger)
	if hasSite {
		return subscript + "_" + site, count
	}
	if next := ts.At(i + count); next.Kind != source.Word || strings.IndexAny(next.Text, subscriptStarts) != 0 {
		subscript += " "
	}
	return subscript, count
}

// conjugateAt returns the number of tokens in h.c., H.c. or \text{h.c.}, or 0.
func conjugateAt(ts source.Tokens, i int) (count int) {
	if inside := ts.At(i + 1).Inside; ts[i].Is(`\text`, `\textrm`, `\mathrm`) && len(inside) > 0 {
		if conjugateAt(inside, 0) == len(inside) {
			return 2
		}
	}
	if !ts[i].Is("h", "H") || !ts.At(i+1).Is(".") || !ts.At(i+2).Is("c", "C") {
		return 0
	}
	if ts.At(i + 3).Is(".") {
		return len("h.c.")
	}
	return len("h.c")
}

// conjugate returns the adjoint of the summands before h.c.
func conjugate(summands []ring.Poly, mark *syntax.Node) ring.Poly {
	isHermitian := func(p ring.Poly) bool { return !p.IsComplex() && !p.IsZero() }
	if len(summands) > 1 && slices.ContainsFunc(summands, isHermitian) {
		mark.Place.Raisef("a summand before h.c. is Hermitian, and may or may not be doubled; " +
			"write brackets, as in A + (B + h.c.)")
	}
	re, im := ring.Sum(summands...).Parts()
	return re.Sub(im.Mul(ring.Imaginary()))
}

// resolveFermions reads c_j† and, in a system that holds one, c_j and the occupation n_j = c_j† c_j.
func (o *notation) resolveFermions() {
	species := ""
	becomes := func(n *syntax.Node, site string, creates bool) syntax.Node {
		mode, ok := siteNumber(site)
		if !ok || mode > highestMode {
			n.Place.Raisef("a fermion operator has one mode from 0 to %d; "+
				"give spins modes of their own, as in c_{2j+1}", highestMode)
		}
		return syntax.Node{Kind: syntax.Name, Place: n.Place, Name: ladder{mode, creates}.name()}
	}
	o.walk(func(n *syntax.Node) {
		if _, isLadder := ladderNamed(n.Name); isLadder {
			o.Watchful = false // the strings of a product and of its adjoint cancel in part
		}
		if !strings.Contains(n.Name, "_"+dagger) || o.IsSet(n.Name) {
			return
		}
		n.Name = strings.Replace(n.Name, "_"+dagger, "", 1)
		stem, site := o.stemAndSite(n)
		created := becomes(n, site, true)
		if !slices.Contains(fermionLetters, stem) || species != "" && stem != species {
			n.Place.Raisef("only a fermion operator takes a dagger; call all of them c, or all a, d or f")
		}
		if species == "" && stem == "a" {
			o.WarnAt(n, "a is read as a fermion operator, and not as a boson's")
		}
		*n, species, o.Watchful = created, stem, false
	})
	if species == "" {
		return
	}
	o.walk(func(n *syntax.Node) {
		switch stem, site := o.stemAndSite(n); {
		case stem == species && site != "" || hasPrefix(stem, species+"_", "n_"):
			if stem != species {
				site = "" // a spin, or a second index
			}
			*n = becomes(n, site, false)
		case stem == "n" && site != "":
			factors := []*syntax.Node{new(becomes(n, site, true)), new(becomes(n, site, false))}
			*n = syntax.Node{Kind: syntax.Product, Place: n.Place, Args: factors, Ops: []byte("**")}
		case site != "" && (stem == "b" || slices.Contains(fermionLetters, stem)):
			o.WarnAt(n, "read as a coupling, since the fermion operators are called %s", species)
		}
	})
}
