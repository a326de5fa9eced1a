package numeric_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
)

func bodies(count int) (*bracket.System, numeric.State) {
	system := Must(bracket.Master(`\sum_i |p_i|^2/(2 m_i)`, `-\sum_{i<j} m_i m_j/|x_i-x_j|`, "0",
		bracket.Particles(count), bracket.Dim(3), bracket.Set("m="+strings.Join(strings.Fields("1 0.3 0.2 0.1 0.05 0.02")[:count], ","))))
	var z numeric.State
	for i := range 3 * count {
		z.X, z.P = append(z.X, math.Round(64*float64(i/3+1)*math.Cos(float64(i*i)))/16), append(z.P, 0.01*math.Sin(float64(i)))
	}
	return system, z
}

func TestMovingASystemChangesItsOrbitOnlyByRounding(t *testing.T) {
	const far = 1e6
	system, near := bodies(3)
	moved := near.Clone()
	floats.AddConst(far, moved.X)
	for _, z := range []*numeric.State{&near, &moved} {
		integrator := Must(numeric.New(system, scheme.Strang(), 0.01))
		for range 100 {
			Must(integrator.Step(z))
		}
	}
	floats.AddConst(-far, moved.X)
	Equal(t, "orbit", near, moved, cmpopts.EquateApprox(0, 20*far*0x1p-53))

	well := Must(numeric.New(Must(bracket.Master("p^2/2", "(x-100000)^4/4", "0")), scheme.Strang(), 0.01))
	z := numeric.State{X: []float64{100001}, P: []float64{0}}
	for range 500 {
		Must(well.Step(&z))
	}
	energy, _ := well.Hamiltonian(&z)
	Equal(t, "a far well", 0.25, energy, cmpopts.EquateApprox(0, 1e-5))
}

func BenchmarkStepOfBodies(b *testing.B) {
	for _, count := range []int{2, 6} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			system, z := bodies(count)
			integrator := Must(numeric.New(system, scheme.Strang(), 1e-7))
			for b.Loop() {
				_, _ = integrator.Step(&z)
			}
		})
	}
}
