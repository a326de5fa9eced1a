package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// scale widens an axis that is empty or too narrow to carry ticks, and chooses them.
func scale(axis *plot.Axis, log bool) {
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 1, 1
	}
	if log {
		if axis.Max < 10*axis.Min {
			const halfDecade = 3.2
			axis.Min, axis.Max = axis.Min/halfDecade, axis.Max*halfDecade
		}
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
		return
	}
	if size := max(math.Abs(axis.Min), math.Abs(axis.Max)); axis.Max-axis.Min <= 1e-9*size {
		margin := max(size/10, 0.1)
		axis.Min, axis.Max = axis.Min-margin, axis.Max+margin
	}
	axis.Tick.Marker = plot.TickerFunc(roundNumbers)
}

var tidy = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−")

// tick has all the digits that its value has, and no more.
func tick(value float64) plot.Tick {
	return plot.Tick{Value: value, Label: tidy.Replace(strconv.FormatFloat(value, 'g', -1, 64))}
}

// decimal is the float nearest to digits·10^exponent, which a product of floats may miss.
func decimal(digits int64, exponent int) float64 {
	text := strconv.FormatInt(digits, 10) + "e" + strconv.Itoa(exponent)
	value, _ := strconv.ParseFloat(text, 64) // too large a one is off the axis
	return value
}

// roundNumbers labels the multiples of 1, 2 or 5 times a power of ten.
func roundNumbers(low, high float64) (ticks []plot.Tick) {
	const most = 7
	exponent, stride := int(math.Floor(math.Log10((high-low)/most))), int64(10)
	for _, candidate := range []int64{5, 2, 1} {
		if (high-low)/decimal(candidate, exponent) <= most {
			stride = candidate
		}
	}
	for n := int64(math.Ceil(low / decimal(stride, exponent))); decimal(n*stride, exponent) <= high; n++ {
		ticks = append(ticks, tick(decimal(n*stride, exponent)))
	}
	return ticks
}

// decades labels about six powers of ten, however many the axis spans.
func decades(low, high float64) (ticks []plot.Tick) {
	first, last := int(math.Ceil(math.Log10(low))), int(math.Floor(math.Log10(high)))
	stride := (last-first)/7 + 1
	for n := first; n <= last; n++ {
		if n%stride == 0 {
			ticks = append(ticks, tick(decimal(1, n)))
		}
		for digit := int64(2); digit < 10 && last-first < 4; digit++ {
			ticks = append(ticks, plot.Tick{Value: decimal(digit, n)})
		}
	}
	return ticks
}
