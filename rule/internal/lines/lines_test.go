package lines

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

// plain returns the lines of a rule without their spaces.
func plain(s *Step) string {
	return strings.ReplaceAll(strings.Join(list.Map(s.Lines, Line.String), ";"), " ", "")
}

func TestEveryFormBecomesAssignments(t *testing.T) {
	const euler = "x_new=x+h*v;v_new=v-h*x_new;x=x_new;v=v_new"
	for _, c := range []struct{ text, want string }{
		{"x_{n+1} = x_n + h*v_n; v_{n+1} = v_n - h*x_{n+1}", euler},
		{"x[k+1] = x[k] + h*v[k]; v[k+1] = v[k] - h*x[k+1]", euler},
		{"x(t+h) = x(t) + h*v(t); v(t+h) = v(t) - h*x(t+h)", euler},
		{"x_new = x + h*v; v_new = v - h*x_new", euler},
		{"x^{n+1} = x^n + h*t^n", "x_new=x+h*t;x=x_new"},
		{"x_{n+1} = x_{n-1} - h*x_n", "x_new=x_old-h*x;x_old=x;x=x_new"},
		{"x[i] += h*v[i]", "x+=h*v"},
		{"def step(x, v, h): return v - h*x, x + h*v", "v,x=v-h*x,x+h*v"},
		{"def step(t0, y0, h): return y0 + h*t0", "y0,t0=y0+h*t0,t0+h"},
		{"b->pos.x += (float)h*b->vel.x", "pos_x+=h*vel_x"},
		{"p.add_(p.grad, alpha=-lr)", "p_grad=∇f(p);p=p+(-lr)*p_grad"},
		{`i.addComputePerDof("v", "v+dt*a; a=f/m")`, "a=(-∇f(x))/m;v=v+dt*a"},
		{"SUBROUTINE S(X, DT)\n X = X - 0.5D0*DT*X\nEND", "x=x-0.5e0*dt*x"},
	} {
		testkit.Equal(t, c.text, c.want, plain(Read(c.text, "", nil)))
	}
}

func TestTheStepIsFoundByItsName(t *testing.T) {
	for text, want := range map[string]string{
		"x += h*dt": "h", `x += \Delta t x`: "dt", "h = dt/2; x += h*x": "dt",
		"x -= lr*eta*x": "lr", "x -= eta*x": "eta",
	} {
		testkit.Equal(t, text, want, Read(text, "", nil).Name)
	}
}

func TestHelpersAndDefaultsBecomeSettings(t *testing.T) {
	s := Read("def F(x):\n y = x*x\n return 1 - y\ndef step(x, h, k=2):\n return x + h*k*F(x)", "", nil)
	testkit.Equal(t, "the settings", []string{"F(x)=1 - (x*x)", "k=2"}, s.Settings)
}

func TestWhatCannotBeReadIsFlagged(t *testing.T) {
	for text, want := range map[string]string{
		"x_{n+1} = x_n + h*y_n": "column 19: y_n changes from step to step",
		"x[i] += h*v[j]":        "one and the same index",
		"x, v = h":              "2 names stand on the left",
		"x += v":                "holds no step",
		"def step(V, h, dt):\n  return V - dt*h*V, h + dt*(V - h)": "would be the next dt",
		"#define K 1.0+2.0\nx = x - h*x*K":                         "C puts in its text",
		"x -= h*x/x.mag":                                           "the member mag",
		"x = x + h if x else x":                                    "a branch or a loop",
		"x = x - alpha*x":                                          "alpha is read as the step",
		"x_{n+1} = x_n + h*x":                                      "x has no index here",
	} {
		var warnings []string
		err := fault.Try(func() { warnings = Read(text, "", nil).Warnings })
		testkit.Fails(t, text, errors.Join(err, errors.New(strings.Join(warnings, "\n"))), want)
	}
}

// reachable returns the transitive closure of a graph, by Warshall's algorithm.
func reachable(needs [][]int) [][]bool {
	reaches := make([][]bool, len(needs))
	for from := range needs {
		for to := range needs {
			reaches[from] = append(reaches[from], from == to || slices.Contains(needs[from], to))
		}
	}
	for via := range needs {
		for from := range needs {
			for to := range needs {
				reaches[from][to] = reaches[from][to] || reaches[from][via] && reaches[via][to]
			}
		}
	}
	return reaches
}

func TestEquationsThatNeedEachOtherAreOneSystem(t *testing.T) {
	const nodes = 7
	testkit.Property(t, 200, func(t *rapid.T) {
		edges := rapid.SliceOfN(rapid.IntRange(0, nodes-1), 0, 2)
		needs := rapid.SliceOfN(edges, nodes, nodes).Draw(t, "needs")
		groupOf := map[int]int{}
		for i, group := range stronglyConnected(needs) {
			for _, node := range group {
				groupOf[node] = i
			}
		}
		testkit.Equal(t, "the nodes in groups", nodes, len(groupOf))
		reaches := reachable(needs)
		for a := range nodes {
			for b := range nodes {
				testkit.Equal(t, "one group", reaches[a][b] && reaches[b][a], groupOf[a] == groupOf[b])
				testkit.Equal(t, "read before it has a value", false, reaches[a][b] && groupOf[b] > groupOf[a])
			}
		}
	})
}
