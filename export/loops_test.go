package export_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/export"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
)

const (
	gravity = `-\sum_{i<j} m_i m_j/sqrt(|x_i-x_j|^2+0.01)`
	kinetic = `\sum_i |p_i|^2/(2 m_i)`
)

// loopCases have 15 particles in a plane, enough for lanes.
// The parameters in free get their values only when the code runs.
var loopCases = []struct {
	name, kinetic, potential string
	free                     []string
}{
	{"pairs", kinetic, gravity, nil},
	{"unlike", kinetic, `\sum_{i≠j} m_i exp(-|x_i-x_j|^2) + \sum_{j<i} 1/|x_i-x_j|^6`, nil},
	{"chain", kinetic, `\sum_{i=1}^{14} (|x_{i+1}-x_i|-1)^2 + \sum_{i=1}^{13} cos(x_i·x_{i+2})`, nil},
	{"triples", kinetic, `\sum_{i<j<k} m_k cos((x_i-x_j)·(x_k-x_j))`, nil},
	{"angles", kinetic, `\sum_{i<j<k} m_j (x_i-x_j)·(x_k-x_j)/sqrt(1+|x_i-x_k|^2)/99`, nil},
	{"holes", kinetic, `\sum_{i<j, i≠2, j≠4, j≤i+2} m_j/|x_i-x_j|`, nil},
	{"fixed", kinetic, `-\sum_{i=2}^{15} m_i/|x_i-x_1| + |x_1|^2`, nil},
	{"inside", kinetic + ` + |\sum_i p_i|^2/7`, `exp(-\sum_{i<j} |x_i-x_j|^2/900) + \sum_i |x_i-\sum_j x_j/15|^4`, nil},
	{"kink", kinetic, `\sum_{i<j} |x_i-x_j|^3/9`, nil},
	{"contact", kinetic, `\sum_{i<j} (max(0,1.5-|x_i-x_j|)^(5/2) + min(|x_i-x_j|^-12,2))`, nil},
	{"cut-off", kinetic, `\sum_{i<j} heaviside(2-|x_i-x_j|) (exp(900(|x_i-x_j|-2)-9) + log(3-|x_i-x_j|))`, nil},
	{"parameters", kinetic, `G \sum_{a<b} m_a/sqrt(|x_a-x_b|^2+j)`, []string{"G", "j"}},
	{"masses", kinetic, gravity, []string{"m_1", "m_2", "m_3", "m_4", "m_5", "m_6"}},
	{"one mass", kinetic, gravity, []string{"m_3"}},
}

// runner builds and runs a stepper. Its main program is a format, of the state and the further arguments.
type runner struct{ probe, file, mainFile, main, command string }

var runners = map[export.Language]runner{
	export.C: {"cc --version", "step.c", "main.c",
		"#include <stdio.h>\n#include \"step.c\"\nint main(void) { double z[] = {%s}; step(z, 0.01, 5%s);\n" +
			"for (size_t i = 0; i < sizeof z / sizeof *z; i++) printf(\"%%.17g \", z[i]); }\n",
		"cc -O1 -Wall -Wextra -pedantic -Werror main.c -lm && ./a.out"},
	export.Python: {"python3 --version", "stepper.py", "main.py",
		"from stepper import step\nprint(*step([%s], 0.01, 5%s))\n", "python3 main.py"},
	export.Go: {"go version", "step.go", "main.go",
		"package main\nfunc main() { for _, v := range Step([]float64{%s}, 0.01, 5%s) { print(v, \" \") } }\n",
		"go run main.go step.go 2>&1"},
}

func (r runner) run(t *testing.T, code string, z []float64, arguments string) (after []float64) {
	t.Helper()
	Needs(t, r.probe)
	shell := exec.Command("sh", "-c", r.command)
	shell.Dir = t.TempDir()
	state := strings.ReplaceAll(strings.Trim(fmt.Sprint(z), "[]"), " ", ", ")
	code = strings.Replace(code, "package stepper", "package main", 1)
	for name, text := range map[string]string{r.file: code, r.mainFile: fmt.Sprintf(r.main, state, arguments)} {
		Equal(t, name, nil, os.WriteFile(filepath.Join(shell.Dir, name), []byte(text), 0o600))
	}
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s\n%s", err, output, code)
	}
	for word := range strings.FieldsSeq(string(output)) {
		after = append(after, Must(strconv.ParseFloat(word, 64)))
	}
	return after
}

func scattered(count int, phase float64) (values []float64) {
	for i := range count {
		values = append(values, 2*math.Sin(phase+float64(i*i)))
	}
	return values
}

func TestExportedLoopsStepAsTheRunDoes(t *testing.T) {
	values := map[string]string{
		"m_1": "1.5", "m_2": "0.5", "m_3": "2", "m_4": "0.75", "m_5": "1.25", "m_6": "3", "G": "-0.7", "j": "0.2",
	}
	for i := 7; i <= 15; i++ {
		values[fmt.Sprint("m_", i)] = fmt.Sprint(i, "/8")
	}
	for _, c := range loopCases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			system := func(free []string) *bracket.System {
				var settings []string
				for name, value := range values {
					if !slices.Contains(free, name) && (name[0] == 'm' || slices.Contains(c.free, name)) {
						settings = append(settings, name+"="+value)
					}
				}
				terms := []string{"V=" + c.potential, "K=" + c.kinetic}
				return Must(bracket.New(terms, bracket.Particles(15), bracket.Dim(2), bracket.Set(settings...)))
			}
			z := numeric.State{X: scattered(30, 1), P: scattered(30, 2), S: 0.5}
			start := slices.Concat(z.X, z.P, []float64{z.S})
			integrator := Must(numeric.New(system(nil), scheme.Strang(), 0.01))
			for range 5 {
				Must(integrator.Step(&z))
			}
			want, arguments := slices.Concat(z.X, z.P, []float64{z.S}), ""
			for _, name := range c.free {
				arguments += ", " + values[name]
			}
			for language, r := range runners {
				var code strings.Builder
				Equal(t, "the export", nil, export.Stepper(&code, language, system(c.free), scheme.Strang()))
				got := r.run(t, code.String(), start, arguments)
				isClose := func(a, b float64) bool { return math.Abs(a-b) < 1e-11*(1+math.Abs(a)) }
				if !slices.EqualFunc(want, got, isClose) {
					t.Errorf("%s gives\n%v, want\n%v, from\n%s", language, got, want, &code)
				}
			}
		})
	}
}

// The force of 1,400 bodies is too long for the stack. Its reference is the plain double loop.
func TestManyBodiesTakeOneRootAndOneDivisionAPair(t *testing.T) {
	const bodies, n, h = 1400, 3 * 1400, 0.01
	terms := []string{`V=-\sum_{i<j} 1/sqrt(|x_i-x_j|^2+0.01)`, `K=\sum_i |p_i|^2/2`}
	system := Must(bracket.New(terms, bracket.Particles(bodies), bracket.Dim(3)))
	var code strings.Builder
	Equal(t, "the export", nil, export.Stepper(&code, export.C, system, scheme.Strang()))
	_, functions, _ := strings.Cut(code.String(), "#include")
	Equal(t, "roots", 1, strings.Count(functions, "sqrt("))
	Equal(t, "roots in lanes", 1, strings.Count(functions, "sqrt_pd("))
	Equal(t, "divisions, in lanes and without", 2, strings.Count(functions, " / "))
	Equal(t, "tables", 0, strings.Count(functions, "table"))

	x, p := scattered(n, 1), scattered(n, 2)
	got := runners[export.C].run(t, code.String(), slices.Concat(x, p, []float64{0}), "")
	kick := func() {
		for i := 0; i < n; i += 3 {
			for j := 0; j < n; j += 3 {
				d := [...]float64{x[j] - x[i], x[j+1] - x[i+1], x[j+2] - x[i+2]}
				square := d[0]*d[0] + d[1]*d[1] + d[2]*d[2] + 0.01
				for c := range d {
					p[i+c] += h / 2 * d[c] / (square * math.Sqrt(square))
				}
			}
		}
	}
	for range 5 {
		kick()
		for i := range x {
			x[i] += h * p[i]
		}
		kick()
	}
	for i, want := range slices.Concat(x, p) {
		if !(math.Abs(got[i]-want) < 1e-8) {
			t.Fatalf("z[%d] = %v, want %v", i, got[i], want)
		}
	}
}
