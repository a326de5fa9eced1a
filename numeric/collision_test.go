package numeric_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
)

const (
	gravity      = `-\sum_{i<j} 1/|x_i-x_j|`
	softened     = `-\sum_{i<j} 1/sqrt(|x_i-x_j|^2+1/100)`
	lennardJones = `\sum_{i<j} 4 (1/|x_i-x_j|^12 - 1/|x_i-x_j|^6)`
)

// encounter is a run of bodies of mass 1. They start at rest if p is nil.
type encounter struct {
	potential, damping string
	dim                int
	x, p               []float64
	step               float64
	steps              int
}

func (e encounter) start() (*numeric.Integrator, numeric.State) {
	if e.damping == "" {
		e.damping = "0"
	}
	system := Must(bracket.Master(`\sum_i |p_i|^2/2`, e.potential, e.damping,
		bracket.Particles(len(e.x)/e.dim), bracket.Dim(e.dim)))
	size := len(e.x)
	if system.Space().Lifted {
		size++
	}
	z := numeric.State{X: make([]float64, size), P: make([]float64, size)}
	copy(z.X, e.x)
	copy(z.P, e.p)
	return Must(numeric.New(system, scheme.Strang(), e.step)), z
}

// run looks at the energy after every so many steps.
func (e encounter) run(every int) (warnings []string, err error) {
	integrator, z := e.start()
	integrator.WatchEnergy(func(message string) { warnings = append(warnings, message) })
	for n := 0; n < e.steps && err == nil; n++ {
		if n%every == 0 {
			integrator.Hamiltonian(&z)
		}
		_, err = integrator.Step(&z)
	}
	return warnings, err
}

type list = []float64

func TestCollisionsNameTheBodiesAndTheStep(t *testing.T) {
	// From rest at the distance 1, two bodies meet at t = π/4, and a body meets a fixed centre at t = π/√8.
	// The leapfrog rule for r″ = −2/r² lags a little: r < 0 after 9 steps of 0.1, 79 of 0.01 and 78541 of 1e-5.
	for want, e := range map[string]encounter{
		"step 1, stage 1 (V(1/2)): bodies 1 and 3 collide: they are at one place": {
			gravity, "", 2, list{1, 2, 0, 0, 1, 2}, nil, 0.1, 1},
		"step 1, stage 1 (V(1/2)): bodies 2 and 3 collide": {lennardJones, "", 1, list{5, 0, 0}, nil, 0.1, 1},
		"step 1, stage 1 (V(1/2)): bodies 4 and 5 collide": {
			`\sum_{i=1}^{N-1} 1/|x_{i+1}-x_i|`, "", 1, list{0, 1, 0, 2, 2}, nil, 0.1, 1},
		"step 1, stage 1 (V(1/2)): body 2 and the centre": {`\sum_i 1/|x_i|`, "", 2, list{1, 1, 0, 0}, nil, 0.1, 1},

		"step 79, stage 2 (K): bodies 1 and 2 collide": {gravity, "", 1, list{0, 1}, nil, 0.01, 200},
		"step 9, stage 2 (K): bodies 1 and 2 collide":  {gravity, "", 2, list{0.1, 0.2, 0.7, 1}, nil, 0.1, 20},
		"step 78541, stage 2 (K): bodies 1 and 2 collide": {
			gravity, "", 3, list{-1. / 7, -1.5 / 7, -3. / 7, 1. / 7, 1.5 / 7, 3. / 7}, nil, 1e-5, 1e5},
		"step 112, stage 2 (K): body 2 and the centre at the origin collide": {
			`-\sum_i 1/|x_i|`, "", 2, list{3, 3, 0.6, 0.8}, nil, 0.01, 200},
		"step 1, stage 2 (K): bodies 1 and 2 collide": {lennardJones, "", 1, list{0, 5}, list{100, 0}, 0.1, 1},
		// In two dimensions the force of a logarithm is 1/r, and the fall takes √π/2.
		"step 89, stage 2 (K): bodies 1 and 2 collide": {
			`\sum_{i<j} log(|x_i-x_j|)`, "", 2, list{0, 0, 0.6, 0.8}, nil, 0.01, 200},
		"bodies 1 and 2 collide: they meet": {gravity + " + t*x_1/100", "s/10", 1, list{0, 1}, nil, 0.01, 200},
	} {
		warnings, err := e.run(1)
		Fails(t, e.potential, err, want)
		Equal(t, want, nil, warnings)
	}
}

func TestBodiesPassWhereThePotentialIsFinite(t *testing.T) {
	for _, e := range []encounter{
		{softened, "", 1, list{0, 1}, nil, 0.001, 3000},
		{softened, "", 2, list{1, 1, 1, 1}, list{1, 0, 0, 0}, 0.001, 100},
		{`\sum_{i<j} (1-exp(1-|x_i-x_j|))^2`, "", 1, list{0, 1}, list{9, 0}, 0.001, 1000},
		{`-\sum_{i<j} (1-exp(-|x_i-x_j|))/|x_i-x_j|`, "", 1, list{0, 1}, list{1, 0}, 0.001, 2000},
		{`\sum_{i=1}^{N-1} (x_{i+1}-x_i)^2`, "", 1, list{0, 1, 2}, nil, 0.01, 1000},
		// The ends of a chain, two bodies around a centre, and a body at an origin that is no centre.
		{`\sum_{i=1}^{N-1} 1/|x_{i+1}-x_i|`, "", 1, list{0, 9, 1}, list{1, 0, -1}, 0.01, 100},
		{`-\sum_i 1/|x_i|`, "", 2, list{1, 0, -1, 0}, list{0, 1, 0, 1}, 0.01, 1000},
		{gravity, "", 1, list{-1, 50}, list{1, 0}, 0.01, 300},
	} {
		warnings, err := e.run(1)
		Equal(t, e.potential, nil, err)
		Equal(t, e.potential, nil, warnings)
	}
}

// The bodies are all but free, so the time of their meeting is known.
func TestAPlantedCollisionIsFoundAmongOtherBodies(t *testing.T) {
	const count, step = 7, 0.125
	Property(t, 40, func(t *rapid.T) {
		e := encounter{potential: `10^(-30) \sum_{i<j} 1/|x_i-x_j|`, dim: Pick(t, 2, 3), step: step, steps: 100}
		phase, offset := rapid.Float64Range(1, 2).Draw(t, "phase"), Pick(t, 0, 1e6)
		for i := range count * e.dim {
			e.x = append(e.x, offset+5*math.Sin(phase+float64(i*i)))
			e.p = append(e.p, math.Cos(phase+float64(i*i*i)))
		}
		first := rapid.IntRange(0, count-2).Draw(t, "first")
		second, whole := rapid.IntRange(first+1, count-1).Draw(t, "second"), rapid.IntRange(0, 90).Draw(t, "steps")
		for axis := range e.dim {
			a, b := first*e.dim+axis, second*e.dim+axis
			e.x[b] = e.x[a] + (e.p[a]-e.p[b])*step*(float64(whole)+0.3)
		}
		_, err := e.run(1)
		Fails(t, "the run", err, fmt.Sprintf("step %d, stage 2 (K): bodies %d and %d ", whole+1, first+1, second+1))
	})
}

func TestANearMissGetsOneWarning(t *testing.T) {
	nearMiss := encounter{gravity, "", 2, list{50, 50, 0, 0, 1, 0}, list{0, 0, 0, 0, 0, 0.01}, 0.01, 300}
	for _, every := range []int{1, 100} {
		warnings, err := nearMiss.run(every)
		Equal(t, "the error", nil, err)
		Equal(t, "the warnings", 1, len(warnings))
		const want = "step 79: bodies 2 and 3 come within"
		Equal(t, fmt.Sprint(warnings), true, strings.Contains(fmt.Sprint(warnings), want))
	}
	nearMiss.potential = `-\sum_{i<j} 1/sqrt(|x_i-x_j|^2+10^(-8))`
	for every, want := range map[int]string{1: "the closest pair, bodies 2 and 3,", 100: "steps 1 to 100: the energy"} {
		warnings, _ := nearMiss.run(every)
		Equal(t, fmt.Sprint(warnings), true, len(warnings) == 1 && strings.Contains(warnings[0], want))
	}
}

func TestResolvedAndOpenSystemsGetNoWarning(t *testing.T) {
	escape := math.Sqrt(0.003999)
	for what, e := range map[string]encounter{
		"an eccentric orbit":     {gravity, "", 2, list{0, 0, 1, 0}, list{0, 0, 0, 0.4}, 0.001, 10000},
		"a parabola from afar":   {gravity, "", 2, list{0, 0, 1000, 0}, list{0, 0, -escape, 0.001}, 0.02, 1e6},
		"a start with no energy": {lennardJones, "", 1, list{0, 1}, nil, 0.005, 10000},
		"a tight pair far away":  {gravity, "", 2, list{1e9, 0, 1e9, 0.001}, list{22, 0, -22, 0}, 1e-6, 1000},
		"a damped orbit":         {gravity, "s/5", 2, list{0, 0, 1, 0}, list{0, 0, 0, 1.4}, 0.001, 3000},
		"a driven orbit":         {`\sum_i (x_i^2/2 + x_i sin(t))`, "", 1, list{0, 1}, nil, 0.01, 3000},
	} {
		warnings, err := e.run(1)
		Equal(t, what, nil, err)
		Equal(t, what, nil, warnings)
	}
}

func TestAnyFlowIsWatchedWhereAPairMovesStraight(t *testing.T) {
	for drift, want := range map[string]string{
		"s/10":                 "step 11, stage 1 (A): bodies 1 and 2 collide", // 10 (1 − e^(−t/10)) = 1 at t = 1.054
		`\sum_i x_i_2/2`:       "step 10, stage 1 (A): bodies 1 and 2 collide", // they fall side by side
		`\sum_i |x_i|^2/2`:     "step 8, stage 1 (A): bodies 1 and 2 collide",  // cos t = sin t
		`\sum_i x_i_2*x_i_1/9`: "",
	} {
		terms := []string{`A=\sum_i |p_i|^2/2+` + drift, `V=10^(-9) \sum_{i<j} 1/|x_i-x_j|`}
		system := Must(bracket.New(terms, bracket.Particles(2), bracket.Dim(2)))
		integrator, err := numeric.New(system, scheme.LieTrotter(), 0.101)
		z := numeric.State{X: list{-1, 0, 1, 0}, P: list{1, 0, -1, 0}}
		for n := 0; n < 20 && err == nil; n++ {
			_, err = integrator.Step(&z)
		}
		if want == "" {
			Equal(t, drift, nil, err)
		} else {
			Fails(t, drift, err, want)
		}
	}
}

func TestHalfATurnIsNoCollision(t *testing.T) {
	terms := []string{`A=\sum_i (|p_i|^2+|x_i|^2)/2`, `V=10^(-20) \sum_{i<j} 1/|x_i-x_j|`}
	system := Must(bracket.New(terms, bracket.Particles(2), bracket.Dim(2)))
	z := numeric.State{X: list{-1, 0, 1, 0}, P: list{0, 1, 0, -1}}
	_, err := Must(numeric.New(system, scheme.LieTrotter(), math.Pi)).Step(&z)
	Equal(t, "the error", nil, err)
}

func TestADampedNearMissGetsAWarning(t *testing.T) {
	warnings, _ := encounter{gravity, "s/100", 2, list{0, 0, 1, 0}, list{0, 0, 0, 0.01}, 0.01, 300}.run(1)
	Equal(t, fmt.Sprint(warnings), true, len(warnings) == 1 && strings.Contains(warnings[0], "bodies 1 and 2 come within"))
}

func TestAWatchedStepAllocatesNothing(t *testing.T) {
	integrator, z := encounter{gravity, "", 2, list{0, 0, 1, 0}, list{0, -0.7, 0, 0.7}, 0.05, 0}.start()
	Equal(t, "allocations", 0, testing.AllocsPerRun(3, func() {
		for range 200 {
			Must(integrator.Step(&z))
		}
	}))
}

func ExampleIntegrator_NameBodies() {
	bodies, _ := bracket.ReadBodies(strings.NewReader("name,mass,x\nCastor,1,0\nPollux,1,1"))
	system, _ := bracket.Master(`\sum_i p_i^2/(2 m_i)`, `-\sum_{i<j} m_i m_j/|x_i-x_j|`, "0", bodies.Option())
	integrator, err := numeric.New(system, scheme.Strang(), 0.01)
	integrator.NameBodies(bodies.Names...)
	var z numeric.State
	z.X, z.P = bodies.Start()
	for err == nil {
		_, err = integrator.Step(&z)
	}
	fmt.Println(err)
	// Output:
	// step 79, stage 2 (K): bodies 1 (Castor) and 2 (Pollux) collide: they meet where the potential is infinite
}
