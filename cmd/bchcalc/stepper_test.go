package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// stepperCases holds the flags of run, and the values of the parameters in their order in the code.
var stepperCases = []struct {
	args       []string
	parameters []string
}{
	{[]string{"strang", "--potential=1-cos(x)", "--damping=gamma*s"}, []string{"gamma=0.3"}},
	{[]string{"bm4", "--potential=x^4/4", "--damping=3*s/t"}, nil},
	{[]string{"yoshida4", "--potential=k*x^2/2+z*x", "--damping=(1+x^2)*s/10", "--nest=K,V,D"}, []string{"k=2", "z=0.5"}},
	{[]string{"strang", "--potential=x^2*cos(t)", "--kinetic=p^2/2+p_t", "--damping=s^2/20"}, nil},
	{[]string{"lie-trotter", "--potential=abs(x)^3", "--damping=p^2*s/9"}, nil},
	{[]string{"chin4a", "--potential=-1/|x|", "--damping=0", "--x0=1,0", "--p0=0,1.1"}, nil},
	{[]string{"sbabc2", "--potential=exp(x)-x", "--damping=0"}, nil},
	{[]string{"V(a) K(1/2) V(1-2a) K(1/2) V(a)", "--potential=x^2/2", "--damping=0"}, []string{"a=0.2"}},
	{[]string{
		"strang", "--particles=5", "--dim=2", `--kinetic=\sum_i |p_i|^2/(2*m_i)`, `--potential=-G*\sum_{i<j} m_i*m_j/|x_i-x_j|`,
		"--damping=s/7", "--set=m=1,0.3,0.7,0.11,0.13", "--x0=0,0,3,0,0,4,-5,1,2,-6",
	}, []string{"G=0.9"}},
	{[]string{"bm6", "--field=A: u' = u*(a-v)", "--field=B: v' = v*(u-1)", "--x0=2,1"}, []string{"a=2"}},
	{[]string{"strang", "--poisson={a,b}=c", "--poisson={b,c}=a", "--poisson={c,a}=b", "--term=A=a^2/2", "--term=B=b^2/3", "--term=C=c^2/5"}, nil},
	{[]string{"strang", "--term=A=a*|p|^2-epsilon/|x|+3", "--term=B=x1^4/9", "--x0=1,0.2", "--p0=0,1.1"}, []string{"a=0.4", "epsilon=2"}},
	{[]string{"saba2", "--term=A=|p|^2/2-900/|x|+p_t", "--term=B=x1*cos(t)", "--x0=1,0,0.1", "--p0=0,9,1"}, nil},
	{[]string{"strang", "--term=A=p^2/2+900/abs(x)", "--term=B=x^3/9", "--x0=4", "--p0=-300"}, nil},
	{[]string{
		"strang", "--particles=10", "--dim=2", `--term=A=\sum_i |p_i|^2/2-\sum_{i=2}^{N} i/|x_i|`, `--term=B=\sum_i |x_i|^4/900`,
		"--x0=0,0,3,0,0,4,-5,1,2,-6,1,1,2,2,3,1,1,3,2,5", "--p0=1,0,0,1,1,0,0,1,1,0,0,1,1,0,0,1,1,0,0,1",
	}, nil},
	{[]string{"bm4", "--term=A=((p1+b*x2)^2+(p2-b*x1)^2)/2+x1-p2+g*s+2", "--term=B=cos(x1)", "--x0=1,2", "--p0=0.5,1"}, []string{"b=3", "g=0.2"}},
	{[]string{"strang", "--term=A=p^2/2+x^2/2+x*t+p_t+s/3", "--term=B=cos(x)"}, nil},
	{[]string{"strang", "--field=A: u' = -k*u+v; v' = u-2*v+w+1; w' = v-3*w", "--field=B: v' = u*w", "--x0=2,1,1"}, []string{"k=1e6"}},
	{[]string{"--rule=g = x^3; b = mu*b + g; x = x - h*b"}, []string{"mu=0.5"}},
}

// drivers run a stepper for 7 steps and then 13, and print z. They take the start, and the further arguments.
var drivers = map[string]struct{ needs, file, main, source, command string }{
	"c": {"cc --version", "step.c", "main.c", `#include <stdio.h>
#include "step.c"
int main(void) { double z[] = {%[1]s}; step(z, 0.05, 7%[2]s); step(z, 0.05, 0%[2]s); step(z, 0.05, 13%[2]s);
for (unsigned i = 0; i < sizeof z / sizeof *z; i++) printf("%%.17g ", z[i]); }`,
		"cc -std=c99 -Wall -Wextra -Wshadow -pedantic -Werror main.c -lm -o main && ./main"},
	"python": {"python3 --version", "step.py", "main.py", `from step import step
print(*step(step((%[1]s,), 0.05, 7%[2]s), 0.05, 13%[2]s))`, "python3 -W error main.py"},
	"go": {"go version", "step.go", "main.go", `package main
import "fmt"
func main() { for _, v := range Step(Step([]float64{%[1]s}, 0.05, 7%[2]s), 0.05, 13%[2]s) { fmt.Print(v, " ") } }`, "go run main.go step.go"},
}

func TestSteppersFollowRun(t *testing.T) {
	for language, driver := range drivers {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			Needs(t, driver.needs)
			for _, c := range stepperCases {
				orbit, arguments := append([]string{"run", "--step=0.05", "--steps=20"}, c.args...), ""
				for _, setting := range c.parameters {
					orbit, arguments = append(orbit, "--set="+setting), arguments+", "+strings.Split(setting, "=")[1]
				}
				rows := Must(csv.NewReader(strings.NewReader(output(t, orbit...))).ReadAll())
				code := output(t, append([]string{"run", "--format", language}, c.args...)...)
				var start, want []string
				for _, name := range stateNames(code, rows[0]) {
					column := slices.Index(rows[0], name)
					start, want = append(start, rows[1][column]), append(want, rows[len(rows)-1][column])
				}
				folder := t.TempDir()
				for name, text := range map[string]string{
					driver.file: strings.Replace(code, "package stepper", "package main", 1),
					driver.main: fmt.Sprintf(driver.source, strings.Join(start, ", "), arguments),
				} {
					Equal(t, name, nil, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
				}
				command := exec.Command("sh", "-c", driver.command)
				command.Dir = folder
				printed, err := command.CombinedOutput()
				got := strings.Fields(string(printed))
				if err != nil || len(got) != len(want) {
					t.Errorf("%v: %v\n%s", c.args, err, printed)
					continue
				}
				for i := range want {
					if miss := Must(strconv.ParseFloat(got[i], 64)) - Must(strconv.ParseFloat(want[i], 64)); !(math.Abs(miss) < 1e-10) {
						t.Errorf("%v: z[%d] is %s, and run gives %s", c.args, i, got[i], want[i])
					}
				}
			}
		})
	}
}

// stateNames reads what z holds from the header of the code. A shortened list is that of the columns up to s.
func stateNames(code string, columns []string) []string {
	names := strings.Split(regexp.MustCompile(`z holds (.*)\.`).FindStringSubmatch(code)[1], ", ")
	if slices.Contains(names, "…") {
		return columns[slices.Index(columns, names[0]) : slices.Index(columns, "s")+1]
	}
	return names
}
