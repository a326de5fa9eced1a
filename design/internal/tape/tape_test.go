package tape

import (
	"testing"

	"pgregory.net/rapid"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// Small whole numbers keep every result exact, with a fused multiplication and without.
func TestReplayIsTheComputation(t *testing.T) {
	Property(t, 200, func(t *rapid.T) {
		r := NewRecorder()
		values := []Value{{}, One, r.Constant(2 - 1i), {Re: r.Input()}, {r.Input(), r.Input()}}
		var want [Lanes][]complex128
		for lane := range want {
			want[lane] = []complex128{0, 1, 2 - 1i, complex(float64(lane%3), 0), complex(-1, float64(lane/4))}
		}
		for range 5 {
			pick := rapid.IntRange(0, len(values)-1)
			base, a, b := pick.Draw(t, "base"), pick.Draw(t, "a"), pick.Draw(t, "b")
			values = append(values, r.MulAdd(values[base], values[a], values[b]))
			for lane, known := range want {
				want[lane] = append(known, known[base]+known[a]*known[b])
			}
		}
		early := rapid.IntRange(0, 8).Draw(t, "output")
		tape := r.Finish([]Node{values[9].Re, values[9].Im, values[early].Re})
		for _, play := range []func(*Player){func(p *Player) { p.Play(Lanes) }, func(p *Player) { runPlain(p.slots, p.steps, Lanes) }} {
			p, got := tape.NewPlayer(), make([]float64, 3)
			for lane, known := range want {
				p.Set(lane, []float64{real(known[3]), real(known[4]), imag(known[4])})
			}
			play(p)
			for lane, known := range want {
				p.Get(lane, 0, got)
				Equal(t, "outputs", []float64{real(known[9]), imag(known[9]), real(known[early])}, got)
			}
		}
	})
}
