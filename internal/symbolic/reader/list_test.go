package reader

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

type listReading struct {
	Values  []float64
	Flagged bool
}

func readList(text string, expected int) (reading listReading, err error) {
	defer ring.Begin().End(&err)
	list, r := source.Read(text).List(expected), New(nil)
	for _, item := range list.Items {
		reading.Values = append(reading.Values, r.Float(item))
	}
	reading.Flagged = len(list.Warnings)+len(r.Warnings()) > 0
	return reading, nil
}

// readMasses returns the values that m=text gives to so many particles.
func readMasses(text string, particles int) (reading listReading, err error) {
	defer ring.Begin().End(&err)
	r := NewForParticles(Chart{}, particles, []string{"m=" + text})
	for i := range max(1, r.lists["m"]) {
		reading.Values = append(reading.Values, r.Float(source.Read(fmt.Sprint("m_", i+1)).Tokens))
	}
	reading.Flagged = len(r.Warnings()) > 0
	return reading, nil
}

func readsAs(t Reporter, text string, want ...float64) {
	for _, read := range []func(string, int) (listReading, error){readList, readMasses} {
		got, err := read(text, len(want))
		Equal(t, text, nil, err)
		Equal(t, text, listReading{Values: want}, got)
	}
}

func TestListsAsPeopleWriteThem(t *testing.T) {
	for _, text := range []string{
		"0.5,-1,1.5,2", "1/2, -1,\n3/2, sqrt(4)", "0.5 -1\n1.5 2", "0.5, -1\n1.5 2",
		"1 / 2\n-1\n3 / 2\n2", "[1 -2; 3 4]/2",
		"0.5 * [1 -2 3 4]'", "(0.5, -1, 1.5, 2)", "0,5;-1\n1,5;2", "0.5, -1; 1.5, 2",
		"\"0,5\",\"-1\"\n\"1,5\",2", "5.0D-1,-1,1.5_dp,2",
		"x,y\n0.5,-1\n1.5,2", "Start\n\nname,x (m),y (m)\nSun,0.5,-1\n,,\nEarth,1.5,2", "mass\n0,5\n-1\n1,5\n2",
		"Sun 0.5\nAlpha Centauri -1\nEarth 1.5\nMars 2", "Body 1 0.5 -1\nBody 2 1.5 2", "id,x,y\n7,0.5,-1\n9,1.5,2",
		"x0 = [0.5, -1, 1.5, 2];", "import numpy as np\nx = np.array([[1, -2], [3, 4]])/2", "[0.5, -1]\n[1.5, 2]",
		"x =\n\n  0.5000  -1.0000\n  1.5000  2.0000", "[1] 0.5 -1.0\n[3] 1.5 2.0",
		"2×2 Matrix{Float64}:\n 0.5 -1.0\n 1.5 2.0",
		"| x | y |\n|---|---|\n| 0.5 | -1 |\n| 1.5 | 2 |", "1/2\t-1\n3/2\t2", ",0.5,-1\n,1.5,2",
	} {
		readsAs(t, text, 0.5, -1, 1.5, 2)
	}
	readsAs(t, "Sun,1\nEarth,2", 1, 2)
	readsAs(t, "1,0\n0,1", 1, 0, 0, 1)
	readsAs(t, "1,05\n2,5", 1.05, 2.5)
	readsAs(t, "1,2;3,4", 1, 2, 3, 4)
	readsAs(t, "1,2;3,4", 1.2, 3.4)
	readsAs(t, "1,2;\n3,4;", 1, 2, 3, 4)
	readsAs(t, "Sun\t\t1\nJupiter\t2", 1, 2)
	readsAs(t, "mass,name\n1,Sun\n2,Earth", 1, 2)
	readsAs(t, "2*[1+2]", 6)
	readsAs(t, "cos pi\n1", -1, 1)
	readsAs(t, "1 - 3", -2)
	readsAs(t, "2 -1", 2, -1)
	readsAs(t, "-0.8\t+0.4\t+0.5", -0.8, 0.4, 0.5)
	readsAs(t, "x0:\n- 1.5\n- -2.5", 1.5, -2.5)
	readsAs(t, "x0:\n  - [1.5, 2.5]\n  - - 3.5\n    - 4.5", 1.5, 2.5, 3.5, 4.5)
	readsAs(t, "mass\n3", 3)
}

func TestListsAsNumPyAndPandasPrintThem(t *testing.T) {
	var printed struct{ Lists []string }
	file := Must(os.ReadFile(filepath.Join(Root(t), "testdata", "printed", "lists.json")))
	Equal(t, "the file", nil, json.Unmarshal(file, &printed))
	for _, text := range printed.Lists {
		readsAs(t, text, 1.5, -2, 0.25, 3e-5, -7, 10)
	}
}

func TestADoubtfulListIsFlagged(t *testing.T) {
	for _, c := range []struct {
		text     string
		expected int
		want     []float64
	}{
		{"1,5\n2,5", 0, []float64{1, 5, 2, 5}},
		{"1,5\n2,5", 2, []float64{1.5, 2.5}},
		{"\"1,000\"\n\"2,500\"", 2, []float64{1, 2.5}},
		{"1/2 -1/4", 0, []float64{0.25}},
		{"Sun 1,5\nEarth 2,5", 2, []float64{5, 5}},
		{"1\t\t3\n4\t5\t6", 0, []float64{1, 3, 4, 5, 6}},
		{"1.00794(7)\n15.9994(3)", 2, []float64{1.00794, 15.9994}},
		{"0,1\n1.5,-2.0", 0, []float64{0, 1, 1.5, -2}},
		{"0\n1.5\n2.5", 2, []float64{0, 1.5, 2.5}},
		{"a,1\nb,2\nTotal,3", 0, []float64{1, 2}},
		{"y,x\n1,2", 2, []float64{1, 2}},
		{"x,note\n1,new\n2,old", 2, []float64{1, 2}},
		{"1.5,(2.5)", 2, []float64{1.5, 2.5}},
		{"- 1.5\n- 2.5", 2, []float64{1.5, 2.5}},
		{"1.5E+00-2.5E+00\n3", 0, []float64{-1, 3}},
		{"7.5(-1)\n3", 0, []float64{-7.5, 3}},
		{"mass,x,y\n1,2,3\n4,5,6", 0, []float64{1, 2, 3, 4, 5, 6}},
		{"Table 3\n1\n2", 0, []float64{1, 2}},
	} {
		got, err := readList(c.text, c.expected)
		Equal(t, c.text, nil, err)
		Equal(t, c.text, listReading{c.want, true}, got)
	}
	for text, want := range map[string]string{
		"1,,2": "a value is missing", "1\nnan\n2": "line 2, column 1: this is not a finite", "NaN\n1": "line 1",
		"x,y\n1,2\n3,": "line 3, column 1: the rows differ in length", "Sun,1\n2,3\nMars,4": "line 2",
		"1.000,5;2": "thousands", "x = [0.0]*3 + [1.0]": "write out its entries", "[[1,2] [3,4]]": "as columns",
		"[1 2 ... 9]": "column", "a = [1]\nb = [2]": "second value", "1\n2 kg": "line 2", "1e999": "not a finite",
	} {
		_, err := readList(text, 0)
		Fails(t, text, err, want)
	}
}

func TestAFormulaIsNoList(t *testing.T) {
	defer ring.Begin().End(nil)
	for _, text := range []string{
		"max(1,2)", "{x,p}", "2 b", "1 -2", "2*[a,b]", "[1+b]/2", "1\n+ 2", "b\n-c", `2\,b`, "[a,[a,b]]",
	} {
		Equal(t, text, true, New([]string{"m=" + text}).IsSet("m"))
	}
	for _, text := range []string{"a,b", "[a,b]", "a,\nb", "1\nb", "M,1"} {
		Equal(t, text, 2, New([]string{"m=" + text}).lists["m"])
	}
	Fails(t, "a broken formula", fault.Try(func() { New([]string{"m=2 b +"}) }), "column 8")
}

// listForm prints rows of numbers. Its opening is a title or a header, and names start the rows.
type listForm struct {
	opening, start, between, end, closing, point string
	named                                        bool
}

var listForms = []listForm{
	{between: ", ", end: "\n"}, {between: "  ", end: "\n"}, {between: "\t", end: "\n", point: ","},
	{opening: "Start\nx;y;z\n", between: ";", end: "\n", point: ","},
	{opening: "name,x,y,z\n", between: ",", end: "\n", named: true},
	{start: `"`, between: `","`, end: "\"\n", point: ","},
	{opening: "[", start: "[", between: ", ", end: "],", closing: "]"},
	{opening: "array([", start: "[", between: ", ", end: "],\n", closing: "])"},
	{opening: "[", start: "[", between: " ", end: "]\n", closing: "]"},
	{opening: "[", between: " ", end: ";", closing: "]"},
}

// print returns the text in pieces, and the indices of those that are numbers.
func (f listForm) print(values []float64) (pieces []string, numbers []int) {
	pieces = []string{f.opening}
	for row := range slices.Chunk(values, 3) {
		if f.named {
			pieces = append(pieces, fmt.Sprint("body", len(pieces)), f.between)
		}
		separator := f.start
		for _, value := range row {
			text := strconv.FormatFloat(value, 'g', -1, 64)
			if f.point != "" {
				text = strings.Replace(text, ".", f.point, 1)
			}
			pieces, numbers = append(pieces, separator, text), append(numbers, len(pieces)+1)
			separator = f.between
		}
		pieces = append(pieces, f.end)
	}
	return append(pieces, f.closing), numbers
}

func TestAListIsReadBackAndNoTokenIsDropped(t *testing.T) {
	Property(t, 3000, func(t *rapid.T) {
		values := make([]float64, 3*rapid.IntRange(2, 4).Draw(t, "rows"))
		for i := range values {
			digits := rapid.IntRange(2, 99).Draw(t, "digits")
			text := fmt.Sprint(Pick(t, "", "-"), digits, Pick(t, "", ".5", ".25e-7", ".5e3"))
			values[i] = Must(strconv.ParseFloat(text, 64))
		}
		pieces, numbers := Pick(t, listForms...).print(values)
		readsAs(t, strings.Join(pieces, ""), values...)

		// A mark that only parts two numbers may be changed for another, so the changes bring or take a value.
		at, stray := Pick(t, numbers...), Pick(t, "777", "w", "/3", "-", "[7]", "=", "?")
		pieces[at] = Pick(t, "", stray, pieces[at]+" "+stray, stray+" "+pieces[at], pieces[at]+stray)
		text := strings.Join(pieces, "")
		got, err := readList(text, len(values))
		Equal(t, text+" is noticed", true, err != nil || got.Flagged || !slices.Equal(values, got.Values))
	})
}

func BenchmarkList(b *testing.B) {
	for _, count := range []int{10_000, 100_000} {
		text := strings.Repeat("0.125, -3e-5\n", count/2)
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				Must(readList(text, 0))
			}
		})
	}
}
