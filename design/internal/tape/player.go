package tape

import "math/bits"

// Lanes is the number of inputs that one replay serves.
const Lanes = 8

const slotBytes = 8 * Lanes

// step holds the places of its slots in bytes.
type step struct{ to, base, a, b uint32 }

// Tape is a finished recording. It is immutable.
type Tape struct {
	steps           []step
	initial         []float64 // of each slot
	inputs, outputs []uint32
}

// Player replays a tape. It is for one goroutine.
type Player struct {
	*Tape
	slots [][Lanes]float64
}

// NewPlayer loads the constants.
func (t *Tape) NewPlayer() *Player {
	// The allocator aligns a power of two, so that no slot straddles two cache lines.
	p := &Player{t, make([][Lanes]float64, 1<<bits.Len(uint(len(t.initial))))}
	for i, value := range t.initial {
		for lane := range Lanes {
			p.slots[i][lane] = value
		}
	}
	return p
}

// Set gives a lane its first inputs.
func (p *Player) Set(lane int, inputs []float64) {
	for i, value := range inputs {
		p.slots[p.inputs[i]][lane] = value
	}
}

// Play computes at least the first lanes.
func (p *Player) Play(lanes int) {
	if len(p.steps) > 0 {
		run(p.slots, p.steps, lanes)
	}
}

// Get fills dst with a lane's outputs from the first on.
func (p *Player) Get(lane, first int, dst []float64) {
	slots := p.slots
	for i, at := range p.outputs[first:][:len(dst)] {
		dst[i] = slots[at][lane%Lanes]
	}
}

func runPlain(slots [][Lanes]float64, steps []step, lanes int) {
	for _, s := range steps {
		to, base, a, b := &slots[s.to/slotBytes], &slots[s.base/slotBytes], &slots[s.a/slotBytes], &slots[s.b/slotBytes]
		for lane := range min(lanes, Lanes) {
			to[lane] = base[lane] + a[lane]*b[lane]
		}
	}
}
