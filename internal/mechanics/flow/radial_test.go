package flow

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

const (
	withMasses = `\sum_i |p_i|^2/(2 m_i)`
	gravity    = `-\sum_{i<j} m_i m_j/sqrt(|x_i-x_j|^2+0.01)`
)

// bodies returns the model of K and V, which are the terms 0 and 1, and a state.
func bodies(kinetic, potential string, count, dimension int) (*Model, State[float64]) {
	random := rand.New(rand.NewPCG(uint64(count), uint64(dimension)))
	masses := make([]string, count)
	for i := range masses {
		masses[i] = fmt.Sprint(1+random.IntN(9), "/4")
	}
	system := Must(bracket.New([]string{"K=" + kinetic, "V=" + potential},
		bracket.Particles(count), bracket.Dim(dimension), bracket.Set("m="+strings.Join(masses, ","))))
	var z State[float64]
	for k := range count * dimension {
		z.X, z.P = append(z.X, float64(k/dimension)/3+random.Float64()/4), append(z.P, random.NormFloat64())
	}
	return NewModel(system, scheme.Strang(), nil), z
}

// checkShift compares a kick or a drift for the time 1 with the field of the term, written out and
// differentiated as a formula.
func checkShift(t *rapid.T, m *Model, term int, z State[float64]) {
	code := m.Builder().Compile(m.Field(ring.WrittenOut(m.TypedTerm(term)))...)
	field := NewObserver(m.Space, program.Float64{}, code, 1).At(&z)
	start, noise := z.Flat(), field.Noise()
	Must(Flows(m, program.Float64{}, 1)[m.Names[term]](&z, 1))
	for i, got := range z.Flat() {
		if want := start[i] + field.Output(i); !(math.Abs(got-want) <= 1e-13*(noise[i]+math.Abs(start[i]))) {
			t.Fatalf("coordinate %d is %v, and not %v", i, got, want)
		}
	}
}

func TestRadialKicksEqualTheirFormulas(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 70, func(t *rapid.T) {
		dimension := rapid.IntRange(1, 3).Draw(t, "dimension")
		square := Pick(t, "|x_i-x_j|^2", "|x_j-x_i|^2", "dot(x_i-x_j,x_i-x_j)", "|x_i|^2-2*dot(x_i,x_j)+|x_j|^2")
		summand := strings.NewReplacer("S", "("+square+")", "R", "|x_i-x_j|").Replace(Pick(t,
			"m_i m_j/sqrt(S+1/100)", "m_i m_j/R", "4*(1/R^12-1/R^6)", "(1-exp(-2*(R-1)))^2", "m_j exp(-R)/R",
			"log(S+m_i+m_j)", "R^3+S/2", "cos(R)/(1+S)^2", "(S+1)^(1/3)", "1/R+1/R^4", "sqrt(m_i)/(S+1)^(3/2)", "S"))
		sum := Pick(t, `\sum_{i<j}`, `\sum_{i!=j}`, `\sum_{j>i+1}`, `\sum_i m_i \sum_{j>i}`, `\sum_{j<i}`)
		potential := Pick(t, "", "-3*", "pi*") + "(" + sum + " (" + summand + "))" +
			Pick(t, "", ` + \sum_i |x_i|^2`, ` + \sum_{i<j} 1/|x_i-x_j|^2`, ` + \sum_{i<j} dot(x_i,x_j)`)
		m, z := bodies(withMasses, potential, rapid.IntRange(4, 19).Draw(t, "bodies"), dimension)
		Equal(t, potential+" is radial", true, m.shifts[1].radial != nil)
		checkShift(t, m, 1, z)
	})
}

func TestOtherKicksAreNotTakenForRadial(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 20, func(t *rapid.T) {
		potential := Pick(t, `\sum_{i<j} 1/|x_i+x_j|`, `\sum_{i<j} 1/|x_i-2*x_j|`, `\sum_{i<j} |x_i|^2/|x_i-x_j|`,
			`\sum_{i<j} exp(-|x_i-x_j|^2-dot(x_i,x_j)/9)`, `(\sum_{i<j} 1/|x_i-x_j|)^2`,
			`|x_1|^2*\sum_{i<j} 1/|x_i-x_j|`, `\sum_{i<j} |x_i-x_j+x_1|^2`)
		m, z := bodies(withMasses, potential, 4, rapid.IntRange(1, 3).Draw(t, "dimension"))
		Equal(t, potential+" is radial", false, m.shifts[1].radial != nil)
		checkShift(t, m, 1, z)
	})
}

func TestFreeDriftsEqualTheirFormulas(t *testing.T) {
	defer ring.Begin().End(nil)
	isFree := map[string]bool{
		withMasses: true, `3*\sum_i m_i dot(p_i,p_i) + |p_2|^2`: true, `\sum_{i>1} |p_i|^2/2`: true,
		`\sum_i |p_i|^4`: false, `\sum_i |p_i|^2 + 1`: false, `\sum_i |p_i|^2 + dot(p_1,p_2)`: false,
	}
	for kinetic, want := range isFree {
		Property(t, 8, func(t *rapid.T) {
			count, dimension := rapid.IntRange(3, 9).Draw(t, "bodies"), rapid.IntRange(1, 3).Draw(t, "dimension")
			m, z := bodies(kinetic, gravity, count, dimension)
			Equal(t, kinetic+" is free", want, m.shifts[0].mobilities != nil)
			checkShift(t, m, 0, z)
		})
	}
}

func TestAPairTakesOneDivision(t *testing.T) {
	defer ring.Begin().End(nil)
	for potential, roots := range map[string]int{
		gravity: 1, `\sum_{i<j} m_i m_j/|x_i-x_j|`: 1, `\sum_{i<j} 4*(1/|x_i-x_j|^12-1/|x_i-x_j|^6)`: 0,
		`\sum_{i<j} (1-exp(1-|x_i-x_j|))^2`: 1,
	} {
		m, _ := bodies(withMasses, potential, 6, 3)
		counts := map[program.Op]int{}
		for _, in := range m.shifts[1].radial.loops[0].body.Code {
			counts[in.Op]++
		}
		Equal(t, "the roots of "+potential, roots, counts[program.Root])
		Equal(t, "the divisions of "+potential, 1, counts[program.Div])
	}
}

func TestRadialKicksAtTheDistanceZero(t *testing.T) {
	defer ring.Begin().End(nil)
	kick := func(potential string) (State[float64], error) {
		m, _ := bodies(withMasses, potential, 3, 1)
		z := State[float64]{X: []float64{1, 1, 3}, P: make([]float64, 3)}
		_, err := Flows(m, program.Float64{}, 1)["V"](&z, 1)
		return z, err
	}
	Equal(t, "the force of a kink", []float64{12, 12, -24}, Must(kick(`\sum_{i<j} |x_i-x_j|^3`)).P)
	_, err := kick(`\sum_{i<j} 1/|x_i-x_j|`)
	Fails(t, "a collision", err, "division by zero")
}

func TestManyBodiesKickAlikeOnAnyCores(t *testing.T) {
	defer ring.Begin().End(nil)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	m, start := bodies(withMasses, gravity, 801, 3)
	kicked := func(cores int) State[float64] {
		runtime.GOMAXPROCS(cores)
		z := start.Clone()
		Must(Flows(m, program.Float64{}, 1)["V"](&z, 1))
		return z
	}
	alone := kicked(1)
	Equal(t, "the state on three cores", alone, kicked(3))
	m.shifts[1].radial = nil
	for i, want := range kicked(1).P {
		if !(math.Abs(alone.P[i]-want) <= 1e-11) {
			t.Fatalf("momentum %d is %v, and by the general code %v", i, alone.P[i], want)
		}
	}
}
