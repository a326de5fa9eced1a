package engine

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// matrix is values/denominator at the entries of its chunks.
type matrix struct {
	chunks      []chunk
	denominator *big.Int
	norm        modular.Bound // the largest sum of sizes in a column
}

// chunk is a run of entries, so short that 16 bits can number its columns and its values.
type chunk struct {
	firstRow, firstColumn int
	entries               []modular.Entry
	values                []ring.Rat // the distinct integers, which are few
}

const (
	entryBytes = 8
	chunkSize  = 1 << 16
)

// matrixBuilder cuts entries into chunks. They come in the order of their columns.
type matrixBuilder struct {
	chunks []chunk
	open   chunk
	small  [512]uint16 // 1 + the number of a value near zero; 0 if it has none
	others map[ring.Rat]uint16
}

func newMatrixBuilder(expected int) matrixBuilder {
	return matrixBuilder{open: chunk{entries: make([]modular.Entry, 0, min(chunkSize, expected))}}
}

func (b *matrixBuilder) isFull(column int) bool {
	c := &b.open
	return len(c.entries) == chunkSize || len(c.values) == chunkSize-1 || column-c.firstColumn >= chunkSize
}

func (b *matrixBuilder) add(row uint32, column int, value ring.Rat) {
	if b.isFull(column) {
		b.chunks = append(b.chunks, b.open)
		next := chunk{firstColumn: column, entries: make([]modular.Entry, 0, len(b.open.entries))}
		*b = matrixBuilder{chunks: b.chunks, open: next}
	}
	b.enter(row, column, b.number(value))
}

// enter appends an entry, with the number of its value, to the open chunk.
func (b *matrixBuilder) enter(row uint32, column int, number uint16) {
	entry := modular.Entry{Row: row, Column: uint16(column - b.open.firstColumn), Value: number}
	b.open.entries = append(b.open.entries, entry)
}

// addShort is add for a value that fits a word. Most are small, and have come before.
func (b *matrixBuilder) addShort(row uint32, column int, value int64) {
	at := uint64(value) + uint64(len(b.small)/2)
	if at >= uint64(len(b.small)) || b.small[at] == 0 || b.isFull(column) {
		b.add(row, column, ring.Reduced(value, 1))
		return
	}
	b.enter(row, column, b.small[at]-1)
}

// number returns the place of v among the values of the open chunk, and adds it if it is new.
func (b *matrixBuilder) number(v ring.Rat) uint16 {
	n, _, small := v.Small()
	if at := uint64(n) + uint64(len(b.small)/2); small && at < uint64(len(b.small)) {
		if b.small[at] == 0 {
			b.open.values = append(b.open.values, v)
			b.small[at] = uint16(len(b.open.values))
		}
		return b.small[at] - 1
	}
	number, ok := b.others[v]
	if !ok {
		if b.others == nil {
			b.others = map[ring.Rat]uint16{}
		}
		number, b.open.values = uint16(len(b.open.values)), append(b.open.values, v)
		b.others[v] = number
	}
	return number
}

// finish returns the chunks, now that the place of their rows is known.
func (b *matrixBuilder) finish(firstRow int) []chunk {
	chunks := append(b.chunks, b.open)
	for i := range chunks {
		chunks[i].firstRow = firstRow
	}
	return chunks
}

func (m *matrix) size() (entries int) {
	for _, c := range m.chunks {
		entries += len(c.entries)
	}
	return entries
}

// setNorm adds up each column in integers, in units that keep every sum below 2^63.
func (m *matrix) setNorm(columns int) {
	const keptBits = 30
	unit := 0 // the unit is 2^unit
	for _, c := range m.chunks {
		for _, v := range c.values {
			unit = max(unit, v.Bits()-keptBits)
		}
	}
	sums := make([]uint64, columns+1)
	for _, c := range m.chunks {
		sizes := make([]uint64, len(c.values))
		for i, v := range c.values {
			if n, _, small := v.Small(); small {
				sizes[i] = uint64(max(n, -n)) >> unit
			} else {
				sizes[i] = new(big.Int).Rsh(v.Abs().Big().Num(), uint(unit)).Uint64()
			}
			sizes[i] += uint64(min(unit, 1)) // round up, if any bits were dropped
		}
		own := sums[c.firstColumn:]
		for _, e := range c.entries {
			own[e.Column] += sizes[e.Value]
		}
	}
	largest := new(big.Int).SetUint64(slices.Max(sums))
	m.norm = modular.BoundOf(ring.FromBig(new(big.Rat).SetFrac(largest.Lsh(largest, uint(unit)), m.denominator)))
}
