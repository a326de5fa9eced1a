package tape

import (
	"testing"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// BenchmarkAgainstProgram computes the same steps, of the kind that a product of exponentials has, for all lanes.
func BenchmarkAgainstProgram(b *testing.B) {
	const width, factors = 64, 20
	recorder, code := NewRecorder(), new(program.Program)
	emit := func(op program.Op, x, y int32) int32 {
		code.Code = append(code.Code, program.Instruction{Op: op, A: x, B: y})
		return int32(len(code.Code) - 1)
	}
	var nodes []Node
	var places []int32
	for i := range int32(width + factors) {
		nodes, places = append(nodes, recorder.Input()), append(places, emit(program.Input, i, 0))
	}
	for weight := width; weight < width+factors; weight++ {
		for i := width - 1; i > 0; i-- {
			nodes[i] = recorder.mulAdd(nodes[i], nodes[weight], nodes[i/2])
			places[i] = emit(program.Add, places[i], emit(program.Mul, places[weight], places[i/2]))
		}
	}
	b.Run("tape", func(b *testing.B) {
		player := recorder.Finish(nodes[:width]).NewPlayer()
		for b.Loop() {
			player.Play(Lanes)
		}
	})
	b.Run("program", func(b *testing.B) {
		machine := program.NewMachine(program.Float64{}, code)
		for b.Loop() {
			for range Lanes {
				machine.Run()
			}
		}
	})
}
