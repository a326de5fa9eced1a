package digits

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Reader tells how well the numbers of one text are known. It must measure them all first, to compare their lengths.
type Reader struct {
	*reader.Reader
	places, digits int // the most that any rounded decimal has
}

// fewestRounded is the number of significant digits from which a decimal such as 0.333 counts as rounded.
const fewestRounded = 3

const figures = "0123456789"

// isShort reports whether a decimal is exact as far as its own digits tell: 0.5, 0.125, or the 6561.0 of a program.
func isShort(significant int, fraction string) bool {
	endsRound := strings.HasSuffix(fraction, "5") || strings.HasSuffix(fraction, "0")
	return significant < fewestRounded || significant == fewestRounded && endsRound || fraction == "0"
}

func fractionOf(literal *syntax.Node) string {
	_, fraction, _ := strings.Cut(literal.Value.FloatString(max(0, literal.Places)), ".")
	return fraction
}

func (r *Reader) note(significant int, fraction string) {
	if fraction != "0" {
		r.places = max(r.places, len(fraction))
	}
	if !isShort(significant, fraction) {
		r.digits = max(r.digits, significant)
	}
}

// Measure notes the lengths of the decimals in a text that is yet to be parsed.
func (r *Reader) Measure(text string) {
	for mark := strings.IndexAny(text, ".,"); mark >= 0; mark = strings.IndexAny(text, ".,") {
		whole := text[len(strings.TrimRight(text[:mark], figures)):mark]
		rest := strings.TrimLeft(text[mark+1:], figures)
		if fraction := text[mark+1 : len(text)-len(rest)]; fraction != "" {
			r.note(len(strings.TrimLeft(whole+fraction, "0")), fraction)
		}
		text = rest
	}
}

// MeasureFormula notes the lengths of the decimals in a formula.
func (r *Reader) MeasureFormula(node *syntax.Node) {
	for _, literal := range r.Literals(node) {
		if !literal.Value.IsInt() {
			r.note(literal.Digits, fractionOf(literal))
		}
	}
}

// Evaluate returns the value of a formula, and what the last places of its decimals can move it by.
func (r *Reader) Evaluate(node *syntax.Node) (value ring.Poly, uncertainty float64) {
	literals, value := r.Literals(node), r.Parameter(node)
	if lone := loneLiteral(node); lone != nil {
		return value, cmp.Or(lastPlace(lone), r.placeOfShort(lone))
	}
	for _, literal := range literals {
		unit := lastPlace(literal)
		if unit == 0 || literal.Value.IsInt() { // 1.000/3.000 is a fraction
			continue
		}
		shift, change := ring.Integer(10).Pow(-literal.Places), 1.0
		// A moved literal can leave the domain, or the limits; then it counts as it stands.
		_ = fault.Try(func() {
			change = zero.Size(r.ParameterWith(node, literal, shift).Sub(value).Scale(shift.Inv()))
		})
		uncertainty += unit * change
	}
	return value, cmp.Or(uncertainty, placeOfRatio(literals, value))
}

// placeOfRatio judges a ratio p/q of long integers.
// It may stand for an irrational number, which it meets to about 1/q².
func placeOfRatio(literals []*syntax.Node, value ring.Poly) float64 {
	ratio, isRational := value.Rational()
	if !isRational || len(literals) != 2 || !literals[0].Value.IsInt() {
		return 0
	}
	if literals[1].Value.Cmp(new(big.Rat).SetInt(ratio.Big().Denom())) < 0 { // a power such as 2^-40
		return 0
	}
	q, _ := ratio.Big().Denom().Float64()
	if place := 1 / (q * q); place < rounding.Invisible {
		return max(place, finestPlace)
	}
	return 0
}

// finestPlace keeps the uncertainty of a very long number from vanishing.
const finestPlace = 1e-300

func loneLiteral(node *syntax.Node) *syntax.Node {
	if node.Kind == syntax.Sum && len(node.Args) == 1 {
		node = node.Args[0]
	}
	if node.Kind != syntax.Number {
		return nil
	}
	return node
}

// floatNoise matches the digits of 1.3151860000000002, which a float has made of a short decimal.
var floatNoise = pattern.New(`^(\d{3,8}?[1-9])0{6,}\d{0,10}$|^(\d{3,8}?[0-8])9{6,}\d{0,10}$`)

// lastPlace returns the unit of the last place of a decimal that means something, or 0 for a short one.
func lastPlace(literal *syntax.Node) float64 {
	if isShort(literal.Digits, fractionOf(literal)) {
		return 0
	}
	unit := max(math.Pow10(-literal.Places), finestPlace)
	value, _ := literal.Value.Float64()
	text := literal.Value.FloatString(literal.Places)
	shown := strings.TrimLeft(strings.Replace(text, ".", "", 1), "0")
	noise := len(shown) - len(strings.TrimRight(shown[:min(14, len(shown))], "09"))
	if match := floatNoise().FindStringSubmatch(shown); match != nil && noise >= 6 {
		return math.Pow10(len(shown) - len(match[1]+match[2]) - literal.Places)
	}
	// A float64 has 16 digits, however many are printed.
	if literal.Digits <= 17 || strconv.FormatFloat(value, 'f', literal.Places, 64) == text {
		unit = max(unit, value*rounding.FloatPlace)
	}
	return unit
}

// placeOfShort judges a decimal such as 0.25 or 0.0015. Alone it is exact. Beside
// longer ones it is as fine as they are, since a format may have dropped its zeros.
func (r *Reader) placeOfShort(literal *syntax.Node) float64 {
	if literal.Digits == 0 || r.digits == 0 {
		return 0
	}
	byPlaces := math.Pow10(-r.places)
	byDigits := math.Pow10(literal.Digits - literal.Places - r.digits)
	return min(math.Pow10(-literal.Places), max(byPlaces, byDigits, finestPlace))
}
