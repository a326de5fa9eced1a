package syntax

import (
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// counting evaluates the arithmetic of a subscript or of a sum's limit, such as N+1-i, 2j+1 or (j+1) \bmod n.
// The lexer needs its value to spell a name, so it cannot wait for the parser.
type counting struct {
	*lexer
	place fault.Place
	text  string
	// standIns lists the indices of loops, as often as they were used.
	standIns []string
}

var plainCounting = strings.NewReplacer(
	`\bmod`, "%", `\mod`, "%", " mod ", "%", `\%`, "%", `\cdot`, "*", `\left`, "", `\right`, "",
	`\,`, "", `\;`, "", "−", "-", " ", "",
)

// largestBound keeps the sum of two bounds within an int.
const largestBound = 1 << 30

// whole returns the value of a text. Its names are indices, or names that are set to whole numbers.
// Within a loop it raises an error for all but an index plus a number, so that the sum is written out.
func (l *lexer) whole(place fault.Place, text string) int {
	c := &counting{lexer: l, place: place, text: plainCounting.Replace(text)}
	value := c.sum()
	if c.text != "" {
		c.refuse()
	}
	if len(c.standIns) > 0 {
		if index, _, _ := StandIn(strconv.Itoa(value)); len(c.standIns) > 1 || index != c.standIns[0] {
			place.Raisef("a loop takes only an index plus a number")
		}
	}
	return value
}

func (c *counting) refuse() {
	c.place.Raisef(`an index or a limit is a whole number, made with + - * / and \bmod`)
}

func (c *counting) accept(sign string) (found bool) {
	c.text, found = strings.CutPrefix(c.text, sign)
	return found
}

func (c *counting) sum() (value int) {
	for isFirst := true; ; isFirst = false {
		sign := 1
		if c.accept("-") {
			sign = -1
		} else if !c.accept("+") && !isFirst {
			return value
		}
		value += sign * c.product(isFirst && sign > 0)
	}
}

// product refuses j+1 mod n, which a paper and a program read differently.
func (c *counting) product(standsFirst bool) int {
	value := c.factor()
	for {
		switch {
		case c.accept("%"):
			if !standsFirst {
				c.place.Raisef(`write brackets before mod, as in (j+1) \bmod n or (j \bmod n) + 1`)
			}
			modulus := c.divisor()
			value = (value%modulus + modulus) % modulus
		case c.accept("/"):
			divisor := c.divisor()
			if value%divisor != 0 {
				c.place.Raisef("%d/%d is no whole number", value, divisor)
			}
			value /= divisor
		case c.accept("*") || c.text != "" && (c.text[0] == '(' || isLetter(rune(c.text[0]))):
			value = c.small(value) * c.small(c.factor())
		default:
			return value
		}
	}
}

// small refuses what could overflow in a product, and so also the stand-in of an index.
func (c *counting) small(value int) int {
	if value <= -largestBound || value >= largestBound {
		c.place.Raisef("an index or a limit must be below %d", largestBound)
	}
	return value
}

func (c *counting) divisor() int {
	divisor := c.small(c.factor())
	if divisor <= 0 {
		c.place.Raisef("an index can be divided only by a positive number")
	}
	return divisor
}

func (c *counting) factor() int {
	if c.accept("(") {
		value := c.sum()
		if !c.accept(")") {
			c.refuse()
		}
		return value
	}
	if digits := leading(c.text, isDigit); digits != "" {
		c.text = c.text[len(digits):]
		value, _ := strconv.Atoi(digits) // which is the largest int if the digits are too many
		return c.small(value)
	}
	name := leading(c.text, isNameRune)
	if name == "" {
		c.refuse()
	}
	c.text = c.text[len(name):]
	value, isKnown := c.indices[name]
	if value >= largestBound {
		c.standIns = append(c.standIns, name)
	}
	if !isKnown && c.Count != nil {
		value, isKnown = c.Count(name)
	}
	if !isKnown {
		c.place.Raisef("no sum over %s reaches this far, so %[1]s is neither an index nor a name that is set to a "+
			"whole number; %s", name, SumReach)
	}
	return value
}
