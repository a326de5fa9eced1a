package scheme

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// weightReader evaluates weights and judges their digits.
type weightReader struct {
	*reader.Reader
	places, digits int // the most that any decimal has
}

// fewestRounded is the number of significant digits from which a decimal counts as rounded.
const fewestRounded = 4

const digits = "0123456789"

// newWeightReader takes the text in which the weights stand, to compare their lengths.
func newWeightReader(text string, settings []string) *weightReader {
	alone := map[string]bool{}
	r := &weightReader{Reader: reader.NewForWeights(settings, func(name string) bool {
		if _, ok := alone[name]; !ok {
			alone[name] = syntax.StandsAlone(text, name)
		}
		return alone[name]
	})}
	r.measure(text)
	return r
}

// measure notes the lengths of the decimals in a text.
func (r *weightReader) measure(text string) {
	for mark := strings.IndexAny(text, ".,"); mark >= 0; mark = strings.IndexAny(text, ".,") {
		whole := text[len(strings.TrimRight(text[:mark], digits)):mark]
		rest := strings.TrimLeft(text[mark+1:], digits)
		if fraction := text[mark+1 : len(text)-len(rest)]; fraction != "" {
			r.places = max(r.places, len(fraction))
			r.digits = max(r.digits, len(strings.TrimLeft(whole+fraction, "0")))
		}
		text = rest
	}
}

func (r *weightReader) read(place fault.Place) weight { return r.evaluate(r.ParseAt("", place).Node) }

// evaluate returns a weight whose slack is what the last places of its decimals can move it by.
func (r *weightReader) evaluate(node *syntax.Node) weight {
	literals := r.Literals(node)
	w := weight{value: r.Parameter(node)}
	if lone := loneLiteral(node); lone != nil {
		w.slack = cmp.Or(lastPlace(lone), r.placeOfShort(lone))
		return w
	}
	for _, literal := range literals {
		unit := lastPlace(literal)
		if unit == 0 {
			continue
		}
		shift, change := ring.Integer(10).Pow(-literal.Places), 1.0
		// A moved literal can leave the domain, or the limits; then it counts as it stands.
		_ = fault.Try(func() {
			change = zero.Size(r.ParameterWith(node, literal, shift).Sub(w.value).Scale(shift.Inv()))
		})
		w.slack += unit * change
	}
	return w
}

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
	if literal.Digits < fewestRounded {
		return 0
	}
	unit := max(math.Pow10(-literal.Places), 1e-300)
	value, _ := literal.Value.Float64()
	text := literal.Value.FloatString(literal.Places)
	shown := strings.TrimLeft(strings.Replace(text, ".", "", 1), "0")
	noise := len(shown) - len(strings.TrimRight(shown[:min(14, len(shown))], "09"))
	if match := floatNoise().FindStringSubmatch(shown); match != nil && noise >= 6 {
		return math.Pow10(len(shown) - len(match[1]+match[2]) - literal.Places)
	}
	// A float64 has 16 digits, however many are printed.
	if literal.Digits <= 17 || strconv.FormatFloat(value, 'f', literal.Places, 64) == text {
		unit = max(unit, value*0x1p-51)
	}
	return unit
}

// placeOfShort judges a decimal such as 0.25 or 0.0015. Alone it is exact. Beside
// longer ones it is as fine as they are, since a format may have dropped its zeros.
func (r *weightReader) placeOfShort(literal *syntax.Node) float64 {
	if literal.Digits == 0 || r.digits < fewestRounded {
		return 0
	}
	byPlaces := math.Pow10(-r.places)
	byDigits := math.Pow10(literal.Digits - literal.Places - r.digits)
	return min(math.Pow10(-literal.Places), max(byPlaces, byDigits, 1e-300))
}
