package bracket_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func ExampleReadBodies() {
	bodies, _ := bracket.ReadBodies(strings.NewReader("name,mass,x,vx\nSun,3,0,-0.1\nEarth,0.1,1,3"))
	system, _ := bracket.Master(`\sum_i p_i^2/(2 m_i)`, `\sum_{i<j} (x_i-x_j)^2`, "0", bodies.Option())
	fmt.Println(system.Terms()[2].Expr)
	fmt.Println(bodies.Start())
	// Output:
	// p1^2/6 + 5*p2^2
	// [0 1] [-0.3 0.3]
}

// readBodies returns the masses, the positions and the momenta in one line, or the first warning.
func readBodies(text string) (string, error) {
	b, err := bracket.ReadBodies(strings.NewReader(text))
	if err != nil {
		return "", err
	}
	if b.Warnings != nil {
		return "", fmt.Errorf("warning: %s", b.Warnings[0])
	}
	return fmt.Sprint(b.Masses, b.Positions, b.Momenta), nil
}

func TestBodiesAsTheyAreSaved(t *testing.T) {
	var printed struct{ Bodies []string }
	file := Must(os.ReadFile(filepath.Join(Root(t), "testdata", "printed", "lists.json")))
	Equal(t, "the file", nil, json.Unmarshal(file, &printed))
	for _, text := range append(printed.Bodies,
		"Three bodies, 2024\n\nV_x (m/s),Mass (kg),X [m]\n-2,2,1.5\n3e-5,1/2,0.25\n,,\n10,3e-5,-7",
		"body mass (kg) x [AU] px\nThe Sun 2 1.5 -4\nB 0.5 0.25 1.5e-5\nC 3e-5 -7 3e-4",
		"id;mass_kg;x/km;vel_x\n;kg;km;km/s\n1;2;1,5;-2\n2;0,5;0,25;3e-5\n3;3e-5;-7;10",
		"| m | x | vx |\n|--|--|--|\n| 2 | 1.5 | -2 |\n| 0.5 | 0.25 | 3e-5 |\n| 3e-5 | -7 | 10 |",
	) {
		got, err := readBodies(text)
		Equal(t, text, nil, err)
		Equal(t, text, "[2 1/2 3/100000] [3/2 1/4 -7] [-4 3/200000 3/10000]", got)
	}
}

func TestBadBodiesAreFlagged(t *testing.T) {
	for text, want := range map[string]string{
		"":                   "no bodies",
		"1,2,3\n4,5,6":       "starts with a header",
		"1,2\nm,x\n3,4":      "starts with a header",
		"m,x":                "no body stands below",
		"x,y\n1,2":           "no column mass",
		"m,x,z\n1,2,3":       "no column y",
		"m,x,y,vx\n1,2,3,4":  "no column vy",
		"m,x,vx,px\n1,2,3,4": "not both",
		"m,x,mass\n1,2,3":    "second column for m",
		"m,x\n1,2\n1,2,5":    "line 3, column 1: this row has 3 cells",
		"m,x,y\n1,,3":        "line 2, column 1: this row has no value for x",
		"Body name mass x y radius\nA 39.9 1.1 1.2 7":          "this row has 5 cells, and the header has 6",
		"id mass x y radius\n1 39.9 1.1 1.2 7\n39.9 2.1 2.2 7": "line 3, column 1: this row has 4 cells",
		"mass,x\n1,1.1,1.2\n2,2.1,2.2":                         "warning: line 2, column 1: the header lacks one title",
		"m,x\n1e-200,1":                                        "at least 1e-100",
		"m,x\n0,1":                                             "must be positive",
		"m,x\n1,one":                                           "line 2, column 3: this is not a finite number",
		"Z,m,x,y\n8,1,2,3":                                     "warning: line 1, column 1: the column Z is left out",
		"m,x,radius\n1,2,3":                                    "warning: line 1, column 5: the column radius is left out",
		"m,x [AU],vx [km/s]\n1,2,3":                            "warning: line 1, column 10: the unit km/s does not fit",
		"m,x [AU],y [km]\n1,2,3":                               "the unit km does not fit",
		"name,m,x\na,1,2\nTotal,1,2":                           "warning: line 3, column 1: this row sums up",
		"name,m,x\n#1,1,2\nb,1,2":                              "warning: line 2, column 1: this row is read as a comment",
		"m,x\n1.5(2),1":                                        "read as 1.5, without the uncertainty",
		"m;x\n1,000;2.5":                                       "warning: line 2, column 1: read as 1.000",
	} {
		_, err := readBodies(text)
		Fails(t, text, err, want)
	}
}

func TestBodiesAreReadBackAndNoTokenIsDropped(t *testing.T) {
	Property(t, 1500, func(t *rapid.T) {
		dim, motion := rapid.IntRange(1, 3).Draw(t, "dim"), Pick(t, "v", "p")
		separator, point, quote := Pick(t, ",", ";", "\t", "  ", " | "), Pick(t, ".", ","), Pick(t, "", `"`)
		if separator == "," && quote == "" {
			point = "."
		}
		rows := [][]string{{"name", Pick(t, "m", "mass", "Mass (kg)")}}
		for _, axis := range []string{"x", "y", "z"}[:dim] {
			rows[0] = append(rows[0], axis, motion+axis)
		}
		var masses, positions, momenta []algebra.Expr
		for i := range rapid.IntRange(1, 4).Draw(t, "bodies") {
			row := []string{fmt.Sprint("body", i)}
			draw := func(sign string) *big.Rat {
				text := fmt.Sprint(sign, rapid.IntRange(2, 99).Draw(t, "digits"), Pick(t, "", ".5", ".25e-7"))
				row = append(row, strings.Replace(text, ".", point, 1))
				value, _ := new(big.Rat).SetString(text)
				return value
			}
			add := func(list *[]algebra.Expr, value *big.Rat) {
				*list = append(*list, Must(algebra.Parse(value.String())))
			}
			mass := draw("")
			add(&masses, mass)
			for range dim {
				add(&positions, draw(Pick(t, "", "-")))
				momentum := draw(Pick(t, "", "-"))
				if motion == "v" {
					momentum.Mul(momentum, mass)
				}
				add(&momenta, momentum)
			}
			rows = append(rows, row)
		}
		title := Pick(t, "", "Some bodies\n\n")
		print := func() string {
			text := title
			for _, row := range rows {
				text += quote + strings.Join(row, quote+separator+quote) + quote + "\n"
			}
			return text
		}
		want := fmt.Sprint(masses, positions, momenta)
		got, err := readBodies(print())
		Equal(t, print(), nil, err)
		Equal(t, print(), want, got)

		// The names are free text, and so is the unit of the mass.
		i, stray := rapid.IntRange(0, len(rows)-1).Draw(t, "row"), Pick(t, "777", "w", "-", "=7", "?7")
		j := rapid.IntRange(2, len(rows[i])-1).Draw(t, "column")
		cell := rows[i][j]
		changed := Pick(t, nil, []string{stray}, []string{cell, stray}, []string{stray + " " + cell})
		rows[i] = slices.Replace(rows[i], j, j+1, changed...)
		got, err = readBodies(print())
		Equal(t, print()+" is noticed", true, err != nil || got != want)
	})
}

func FuzzListsAndBodies(f *testing.F) {
	for _, text := range []string{
		"name,m,x [AU],vx\n,kg,AU,\nSun,1,2,3", "# m x\n1 2", "  0 1\n0 1,5 2\n1 3 4\ndtype: int", "a\t\t1\nb\t2",
		"x = [1 2; 3 4]/2", "Body 1,5\n\"\",2;\n", "[1] 1 (2)\n| 3 | 4 |", `{"m": [[1], "2"]}`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if b, err := bracket.ReadBodies(strings.NewReader(text)); err == nil {
			Equal(t, "the components", len(b.Masses)*b.Dim, len(b.Positions))
		}
		if _, _, err := bracket.Evaluate("x_1", bracket.Particles(2), bracket.Set("m="+text)); err != nil {
			Equal(t, "the error has a text", true, err.Error() != "")
		}
	})
}

func TestBodiesKeepTheirNames(t *testing.T) {
	for text, want := range map[string][]string{
		"name,m,x\nThe Sun,1,0\n\"Halley, 1P\",1,1\n,1,2": {"The Sun", "Halley, 1P", ""},
		"id,m,x,name\n7,1,0,Io\n8,1,1,2060 Chiron":        {"Io", "2060 Chiron"},
		"m x\nIo 1 0\nEuropa 1 1":                         {"Io", "Europa"},
		",m,x\n0,1,0\n1,1,1":                              nil,
		"m,x\n1,0":                                        nil,
	} {
		Equal(t, text, want, Must(bracket.ReadBodies(strings.NewReader(text))).Names)
	}
}
