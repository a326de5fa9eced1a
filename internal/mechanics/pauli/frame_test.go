package pauli

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

func randomStrings(random *rand.Rand, count, qubits int) (strings []String) {
	for range count {
		strings = append(strings, String{x: random.Uint64N(1 << qubits), z: random.Uint64N(1 << qubits)})
	}
	return strings
}

// A map that keeps all products, and takes only the identity to a multiple of it, keeps the norm of every sum.
func TestAFrameKeepsProducts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		strings := randomStrings(random, 1+random.IntN(9), 1+random.IntN(6))
		frame, p := NewFrame(strings, 64), String{}
		for range 20 {
			q := strings[random.IntN(len(strings))]
			product, power := p.times(q)
			reducedP, isNegativeP := frame.Reduce(p)
			reducedQ, isNegativeQ := frame.Reduce(q)
			want, isNegative := frame.Reduce(product)
			got, gotPower := reducedP.times(reducedQ)
			if isNegativeP != isNegativeQ != isNegative {
				gotPower += 2
			}
			testkit.Equal(t, "the product", true, got == want && gotPower%4 == power)
			testkit.Equal(t, "the identity", product.IsIdentity(), want.IsIdentity())
			testkit.Equal(t, "no conserved qubit is flipped", uint64(0), want.x>>frame.Moved())
			p = product
		}
	}
}

func TestAHeisenbergChainConservesTwoStringsOrNone(t *testing.T) {
	for sites, want := range map[int][2]int{9: {8, 8}, 10: {8, 10}} {
		var bonds []String
		for site := range sites - 1 {
			for _, axis := range []int{structure.AxisX, structure.AxisY, structure.AxisZ} {
				bonds = append(bonds, single(site, axis).joined(single(site+1, axis)))
			}
		}
		frame := NewFrame(bonds, 8)
		testkit.Equal(t, "moved, and all", want, [2]int{frame.Moved(), frame.Qubits()})
		testkit.Equal(t, "too many", true, NewFrame(bonds, 7) == nil)
	}
}

func TestMixIsThePlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, p := range randomStrings(random, 200, 5) {
		// Small whole numbers round alike with and without a fused product.
		base, in := make([]complex128, 64), make([]complex128, 64)
		for i := range base {
			base[i], in[i] = complex(float64(i), float64(random.IntN(9))), complex(float64(random.IntN(9)), float64(-i))
		}
		a, want := newAction(p, 3, random.IntN(4)), make([]complex128, 64)
		plainMix(want, base, in, 0.5, a)
		mix(base, base, in, 0.5, a)
		testkit.Equal(t, "the mix", want, base)
	}
}

// exp(−it(a·X + b·Y)) is cos(rt) − i·sin(rt)·(a·X + b·Y)/r with r² = a² + b², for complex a too.
func TestEvolveIsTheExponential(t *testing.T) {
	x, y := single(0, structure.AxisX), single(0, structure.AxisY)
	for _, c := range []struct {
		a, b complex128
		time float64
	}{{3, 4, 0.01}, {3, 4, -250}, {1 + 1i, 2, 1.5}} {
		o := &Operator{Space: Space{Frame: &Frame{xs: []String{x}, zs: []String{{z: 1}}}, Qubits: 1}}
		o.Add(x, c.a)
		o.Add(y, c.b)
		o.Add(String{}, 7)
		r, time := cmplx.Sqrt(c.a*c.a+c.b*c.b), complex(c.time, 0)
		want := []complex128{cmplx.Cos(r * time), -1i * cmplx.Sin(r*time) * (c.a + 1i*c.b) / r}
		cmplxs.Scale(cmplx.Exp(-7i*time), want)
		state := []complex128{1, 0}
		o.Evolve(t.Context(), state, c.time)
		if miss := cmplxs.Distance(want, state, 2); miss > 1e-12 {
			t.Errorf("%+v is off by %g", c, miss)
		}
	}
}

func BenchmarkMix(b *testing.B) {
	for name, kernel := range map[string]func(out, base, in []complex128, keep float64, a action){
		"vector": mix, "plain": plainMix,
	} {
		b.Run(name, func(b *testing.B) {
			out, in := make([]complex128, 1024), make([]complex128, 1024)
			for b.Loop() {
				kernel(out, in, in, 0.5, action{flip: 37, signs: 301, factor: 0.5, isImaginary: true})
			}
		})
	}
}
