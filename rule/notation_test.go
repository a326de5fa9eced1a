package rule

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/testkit"
)

func TestTheTimeIsReadInEveryNotation(t *testing.T) {
	for text, want := range map[string]int{
		"k1 = F(t(i), y(i)); k2 = F(t(i)+h/2, y(i)+h/2*k1); k3 = F(t(i)+h/2, y(i)+h/2*k2);" +
			"k4 = F(t(i+1), y(i)+h*k3); y(i+1) = y(i) + h/6*(k1+2*k2+2*k3+k4)": 4,
		`u^{n+1} = u^n + \frac{\Delta t}{2}\left(F(u^n,t^n) + F(u^{n+1},t^{n+1})\right)`:         2,
		`y^{(k+1)} = y^{(k)} + h F(t^{(k+1/2)}, y^{(k)} + \frac h2 F(t^{(k)}, y^{(k)}))`:         2,
		"def rk2(F, x, y, h):\n k1 = F(x, y)\n k2 = F(x + h, y + h*k1)\n return y + h/2*(k1+k2)": 2,
		"def rk2(F, t0, y0, h):\n z = y0 + h*F(t0 + h/2, y0 + h/2*F(t0, y0))\n return z":         2,
		"def rk2(F, y, t, h):\n k = F(y, t)\n return t + h, y + h/2*(k + F(y + h*k, t + h))":     2,

		"y_{n+2} = y_{n+1} + h*(3*f(t_{n+1},y_{n+1}) - f(t_n,y_n))/2":                    2,
		"y_{n+2} = y_{n+1} + h*(3*f(t_{n+1},y_{n+1}) - f(t_n,y_n))/2; t_{n+1} = t_n + h": 2,
		"y(i) = y(i-1) + h/2*(f(t(i),y(i))+f(t(i-1),y(i-1)))":                            2,
		"y(t) = y(t-h) + h/2*(f(t,y(t)) + f(t-h,y(t-h)))":                                2,
		"y_{n+1/2} = y_{n-1/2} + h*f(t_n, (y_{n-1/2} + y_{n+1/2})/2)":                    2,
	} {
		order, _ := testkit.Must(Leading(t.Context(), testkit.Must(Parse(text, Options{})))).FirstCorrection()
		testkit.Equal(t, text, want, order)
	}
}

// twoSteps returns the state after two steps of the size 1 from zero.
func twoSteps(text string) string {
	r := testkit.Must(Parse(text, Options{}))
	z, step := make([]float64, len(r.State())), testkit.Must(r.Stepper(1, 1))
	for range 2 {
		if err := step(z); err != nil {
			return err.Error()
		}
	}
	return fmt.Sprint(r.State(), z)
}

func TestTheTimeIsThatOfTheLatestKnownValue(t *testing.T) {
	for text, want := range map[string]string{
		"y_n = y_{n-1} + h*t_{n-1}":                      "[y t] [1 2]",
		"y_n = y_{n-1} + h*t_n":                          "[y t] [3 2]",
		"y(t) = y(t-h) + h*t":                            "[y t] [3 2]",
		"y(t+2h) = y(t+h) + h*(t+h)":                     "[y t] [1 2]",
		"y_{n+1/2} = y_{n-1/2} + h*t_n":                  "[y t] [2 2]",
		"t_n = t_{n-1} + h; y_{n+1} = y_n + h*t_n":       "[y t] [1 2]",
		"t_{n+1} = h + t_n; y_n = y_{n-1} + h*t_{n-1/2}": "[y t] [2 2]",
		"t_n = t_{n-1} + 2*h; y_n = y_{n-1} + h*t_n":     "[y t] [6 4]",

		"v_{n-1/2} = v_{n-3/2} + h*t_{n-1}; x_n = x_{n-1} + h*v_{n-1/2}": "[x v t] [1 1 2]",
		"x_{n+1} = x_n + h*v_{n+1/2}; v_{n+3/2} = v_{n+1/2} + h*t_{n+1}": "[x v t] [1 3 2]",
	} {
		testkit.Equal(t, text, want, twoSteps(text))
	}
}

func TestShiftingEveryIndexChangesNothing(t *testing.T) {
	index := regexp.MustCompile(`<-?\d>`) // in half steps
	testkit.Property(t, 100, func(t *rapid.T) {
		template := testkit.Pick(t,
			"y<2> = y<0> + h*(T - y<0>)",
			"y<2> = y<0> + h*(3*T*y<0> - y<-2> + t<-2>)/2",
			"y<1> = y<0> + h/2*t<0>; y<2> = y<0> + h*(T + y<1>)",
			"v<1> = v<-1> + h*(T - x<0>); x<2> = x<0> + h*v<1>",
			"a<0> = t<0> - x<0>; x<2> = x<0> + h*v<0>; v<2> = v<0> + h*(a<0> + a<2> + T)",
		) + testkit.Pick(t, "", "; t<2> = t<0> + h", "; t<0> = t<-2> + h")
		template = strings.Replace(template, "T", testkit.Pick(t, "t<-2>", "t<0>", "t<1>", "t<2>"), 1)
		form := testkit.Pick(t, "_{n%+d/2}", "[k%+d/2]", "(i%+d/2)")
		shifted := func(steps int) string {
			return index.ReplaceAllStringFunc(template, func(mark string) string {
				halves := testkit.Must(strconv.Atoi(strings.Trim(mark, "<>"))) + 2*steps
				return strings.Replace(fmt.Sprintf(form, halves), "+0/2", "", 1)
			})
		}
		text := shifted(rapid.IntRange(-3, 3).Draw(t, "steps"))
		testkit.Equal(t, text, twoSteps(shifted(0)), twoSteps(text))
	})
}

func TestInterpolationLosesNoSummand(t *testing.T) {
	r := testkit.Must(Parse("m.lerp_(3 + x, 1 - b); x += h*m", Options{}))
	testkit.Equal(t, "the warnings", "[]", fmt.Sprint(r.Warnings()))
	testkit.Equal(t, "a quarter of the way to 16", "[y] [7]", twoSteps("y.lerp_(16, h/4)"))
}

func TestSymplecticEulerInEveryNotation(t *testing.T) {
	const x, v, h = 0.7, 0.4, 0.125
	want := rounded(x+h*v, v-h*math.Pow(x+h*v, 3))
	const drift = `x_{n+1} = x_n + h v_n \\ `
	for _, text := range []string{
		drift + `v_{n+1} = v_n - h \frac{df}{dx}(x_{n+1})`,
		drift + `v_{n+1} = v_n - h \frac{\partial f}{\partial x}\left(x_{n+1}\right)`,
		drift + `v_{n+1} = v_n - h \frac{\partial f(x_{n+1})}{\partial x}`,
		drift + `v_{n+1} = v_n - h \partial_x f(x_{n+1})`,
		drift + `v_{n+1} = v_n - h \frac{\partial H}{\partial x}(v_n, x_{n+1})`,
		drift + `v_{n+1} = v_n - h(x_{n+1})^3`,
		`x_{n+1} = x_n + h H_v(v_n, x_{n+1}) \\ v_{n+1} = v_n - h H_x(v_n, x_{n+1})`,
		"*x += (float)dt*(double)*v; *v -= dt*(double)2*pow(*x, 3)/(long double)2;",
		"dx = v*dt; x += dx; v -= dt*x^3",
	} {
		got, warnings, err := stepOf(text, "H(a,b)=a^2/2+b^4/4")
		testkit.Equal(t, text, fmt.Sprint(want, nil), fmt.Sprint(got, err))
		for _, warning := range warnings {
			testkit.Fails(t, text, fmt.Errorf("%s", warning), "not used")
		}
	}
}

func TestTwoPathsAreTwoNames(t *testing.T) {
	for text, want := range map[string]string{
		"b->pos.x += dt*b->vel.x; b->vel.x -= dt*b->pos.x":                 "[pos_x vel_x] []",
		"s['pos']['x'] += dt*s['vel']['x']; s['vel']['x'] -= dt*s.pos.x":   "[pos_x vel_x] []",
		"a.pos.x += dt*b.pos.x; b.pos.x -= dt*a.pos.x":                     "[a_pos_x b_pos_x] []",
		"x -= dt*x*self.sun.mass/self.earth.mass":                          "[x] [earth_mass sun_mass]",
		"x -= dt*(cfg.spring.k*x + cfg.drag.k*x^2 + k*x^3 + spring_k*x^4)": "[x] [cfg_spring_k drag_k k spring_k]",
	} {
		r := testkit.Must(Parse(text, Options{}))
		testkit.Equal(t, text, want, fmt.Sprint(slices.Sorted(slices.Values(r.State())), r.Parameters()))
	}
}

func TestAPlainLetterIsTheLengthOfItsVector(t *testing.T) {
	// From r = (3, 4) and v = (5, 12), whose lengths are 5 and 13.
	for text, want := range map[string][]float64{
		`\vec r = \vec r + h \vec v \\ \vec v = \vec v - h v \vec v`:                 {8, 16, -60, -144},
		`\vec v = \vec v - 125 h \frac{\vec r}{r^3} \\ \vec r = \vec r + h \vec v`:   {5, 12, 2, 8},
		`\bm r_{n+1} = \bm r_n + h \bm v_n \\ \bm v_{n+1} = \bm v_n - h r_n \bm r_n`: {8, 16, -10, -8},
	} {
		z := []float64{3, 4, 5, 12}
		step := testkit.Must(testkit.Must(Parse(text, Options{Dim: 2})).Stepper(1, 1))
		testkit.Equal(t, text, nil, step(z))
		testkit.Equal(t, text, fmt.Sprintf("%.9f", want), fmt.Sprintf("%.9f", z))
	}
}

func TestDoubtfulNotationIsFlagged(t *testing.T) {
	for text, want := range map[string]string{
		"y(i+1) = y(i) + h*(x(i) - y(i))":        "column 20: x(i) changes from step to step",
		"y(i+1) = y(i) + h*cos(time(i))":         "time(i) changes from step to step",
		"t_n=t_{n-1}+2*h; y_{n+1}=y_n+h*t_n":     "holds t at another step",
		"t = t + h; y_n = y_{n-1} + h*t_n":       "an earlier line has changed",
		"u^{n+1} = u^n + h F^n":                  "F^n changes from step to step",
		"y[i+1] = y[i] + h*t(i)":                 "i counts the steps",
		`y_{n+1} = y_n + h \cos(n h)`:            "n counts the steps",
		"t = n*dt; x += dt*np.cos(t)":            "column 5: n may count the steps",
		"x += dt*np.cos(w*(k+1)*dt)":             "k may count the steps",
		"r -= dt*r/r.mag**3":                     "column 11: the member mag",
		"b.r -= dt*b.r/b.r.mag**3":               "the member mag",
		"r -= dt*r/(r - c).mag**3":               "the member mag",
		"pos -= dt*pos/(pos.x**2 + pos.y**2)":    "the member x",
		"x -= dt*x*p*p(2)":                       ": p is used both",
		"x = x + h*x'":                           "as in x'(x)",
		"x -= dt*A@x":                            "column 9: this would be read as a number",
		"x += dt*v; v -= dt*x*v@v":               "put brackets around",
		"x -= dt*np.dot(A, x)":                   "this would be read as a number",
		"x -= (int)w*dt*x":                       "rounds to a whole number",
		"x -= dt*x*a.b_c/a_b.c/c/b_c":            "as something else is",
		`\vec r = \vec r + h \vec r \\ r = 2`:    "both as a vector and plain",
		"x -= h*V_x(x, y); y -= h*V_y(x, y)":     "V_x is read as a function of its own",
		`x_{n+1} = x_n - h \partial_x x_{n+1}^2`: "holds x at another step",
	} {
		r, err := Parse(text, Options{Dim: 2})
		if err == nil {
			err = fmt.Errorf("%s", r.Warnings())
		}
		testkit.Fails(t, text, err, want)
	}
}
