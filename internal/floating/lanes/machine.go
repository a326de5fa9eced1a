package lanes

import (
	"math"

	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// shape is the way in which an operand in memory fills the lanes of a tile.
type shape = operation

const (
	full     shape = iota // 32 numbers
	scalar                // one for all lanes
	byRow                 // 8 numbers
	byColumn              // 4 numbers
	shapeCount
)

type operation int32

// The operations that combine the accumulator with an operand, whose shape is added to them.
const (
	opLoad operation = iota * shapeCount
	opAdd
	opSub
	opSubFrom
	opMul
	opDiv
	opDivInto
	opMax
)

// The other operations. Those that add to memory leave out the lanes that are masked.
const (
	opStore = opMax + shapeCount + iota
	opSquare
	opSqrt
	opAbs
	opFinite
	opExp
	opLog
	opCall        // applies the function whose number is in place of the address
	opAddLanes    // adds the accumulator to 32 numbers
	opAddColumns  // adds the sum of each column to 4 numbers
	opFlushRows   // adds the sum of each row of the 32 numbers at partial to 8 numbers, and clears the 32
	opFlushScalar // adds the 4 numbers at partial to one, and clears them
	opGap         // loads the square of the gap, which is the operand by row less the numbers at columns
	opAddGap      // adds that square
	opPush        // adds the accumulator times the gap to partial, and takes it from columnSums
	opEnd         // ends a section
	operationCount
)

// instruction has its addresses as places in the memory. The cursor is added to at,
// and lastCursor to columns and columnSums.
type instruction struct {
	op                           operation
	cursor, at                   int32
	partial, columns, columnSums int32
}

// code is a compiled graph.
type code struct {
	instructions []instruction
	entries      [sectionCount]int32
	stride       int32
	calls        []func(float64) float64
}

type accumulator = [tileLanes]float64

var plainExp = elementary.Table[elementary.Index("exp")].Float

// plainLog scales a denormal number up first, since math.Log is wrong for those on amd64.
func plainLog(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p52) - 52*math.Ln2
	}
	return math.Log(x)
}

// plainRun is the machine in Go. It defines what each instruction does.
func plainRun(c *code, memory []float64, stretches []stretch) {
	var acc accumulator
	for _, s := range stretches {
		for range s.tiles {
			for pc := c.entries[s.section]; c.instructions[pc].op != opEnd; pc++ {
				switch in := &c.instructions[pc]; {
				case in.op < opStore:
					combine(in.op, &acc, memory[in.at+s.cursors[in.cursor]:])
				case in.op == opCall:
					apply(c.calls[in.at], &acc, s.mask)
				case in.op > opStore && in.op < opCall:
					transform(in.op, &acc, s.mask)
				case in.op < opGap:
					write(in, &acc, memory, &s)
				default:
					useGaps(in, &acc, memory, &s)
				}
			}
			s.cursors[lastCursor] += c.stride
		}
	}
}

// spread fills the lanes with an operand that is not full.
func spread(to *accumulator, s shape, operand []float64) {
	for row := range tileRows {
		switch lanes := (*[tileColumns]float64)(to[row*tileColumns:]); s {
		case scalar:
			*lanes = [...]float64{operand[0], operand[0], operand[0], operand[0]}
		case byRow:
			*lanes = [...]float64{operand[row], operand[row], operand[row], operand[row]}
		case byColumn:
			*lanes = [tileColumns]float64(operand)
		}
	}
}

func combine(op operation, acc *accumulator, operand []float64) {
	s, b := op%shapeCount, new(accumulator)
	if s == full {
		b = (*accumulator)(operand)
	} else {
		spread(b, s, operand)
	}
	switch op - s {
	case opLoad:
		*acc = *b
	case opAdd:
		for k := range acc {
			acc[k] += b[k]
		}
	case opSub:
		for k := range acc {
			acc[k] -= b[k]
		}
	case opSubFrom:
		for k := range acc {
			acc[k] = b[k] - acc[k]
		}
	case opMul:
		for k := range acc {
			acc[k] *= b[k]
		}
	case opDiv:
		for k := range acc {
			acc[k] /= b[k]
		}
	case opDivInto:
		for k := range acc {
			acc[k] = b[k] / acc[k]
		}
	case opMax:
		for k := range acc {
			acc[k] = max(acc[k], b[k])
		}
	}
}

func transform(op operation, acc *accumulator, mask uint32) {
	switch op {
	case opSquare:
		for k := range acc {
			acc[k] *= acc[k]
		}
	case opSqrt:
		for k := range acc {
			acc[k] = math.Sqrt(acc[k])
		}
	case opAbs:
		for k := range acc {
			acc[k] = math.Abs(acc[k])
		}
	case opFinite:
		for k := range acc {
			if !(math.Abs(acc[k]) <= math.MaxFloat64) {
				acc[k] = 0
			}
		}
	case opExp:
		apply(plainExp, acc, mask)
	case opLog:
		apply(plainLog, acc, mask)
	}
}

func apply(f func(float64) float64, acc *accumulator, mask uint32) {
	for k := range acc {
		if mask>>k&1 != 0 {
			acc[k] = f(acc[k])
		}
	}
}

// clearMasked sets the lanes outside the range to 0, whatever was computed there.
func clearMasked(acc *accumulator, mask uint32) {
	if mask == math.MaxUint32 {
		return
	}
	for k := range acc {
		if mask>>k&1 == 0 {
			acc[k] = 0
		}
	}
}

func write(in *instruction, acc *accumulator, memory []float64, s *stretch) {
	to, partial := memory[in.at+s.cursors[in.cursor]:], memory[in.partial:]
	switch in.op {
	case opStore:
		*(*accumulator)(to) = *acc
	case opAddLanes:
		clearMasked(acc, s.mask)
		combine(opAdd+full, (*accumulator)(to), acc[:])
	case opAddColumns:
		clearMasked(acc, s.mask)
		for column := range tileColumns {
			var sum float64
			for k := column; k < tileLanes; k += tileColumns {
				sum += acc[k]
			}
			to[column] += sum
		}
	case opFlushRows:
		for row := range tileRows {
			to[row] += flush(partial[row*tileColumns:])
		}
	case opFlushScalar:
		to[0] += flush(partial)
	}
}

func flush(partial []float64) float64 {
	sum := (partial[0] + partial[1]) + (partial[2] + partial[3])
	clear(partial[:tileColumns])
	return sum
}

func useGaps(in *instruction, acc *accumulator, memory []float64, s *stretch) {
	rows := (*[tileRows]float64)(memory[in.at+s.cursors[in.cursor]:])
	columns := (*[tileColumns]float64)(memory[in.columns+s.cursors[lastCursor]:])
	if in.op == opPush {
		clearMasked(acc, s.mask)
		partial := (*accumulator)(memory[in.partial:])
		for column, position := range columns {
			var sum float64
			for row := range rows {
				k := row*tileColumns + column
				force := acc[k] * (rows[row] - position)
				partial[k] += force
				sum += force
			}
			memory[int(in.columnSums+s.cursors[lastCursor])+column] -= sum
		}
		return
	}
	if in.op == opGap {
		*acc = accumulator{}
	}
	for k := range uint(tileLanes) {
		gap := rows[k/tileColumns] - columns[k%tileColumns]
		acc[k] += gap * gap
	}
}
