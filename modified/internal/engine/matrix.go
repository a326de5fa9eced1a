package engine

import (
	"math/big"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// matrix is values/denominator at the listed entries. Each shard fills its own range of rows.
type matrix struct {
	shards      []matrixShard
	denominator *big.Int
	norm        modular.Bound // the largest sum of sizes in a column
}

type matrixShard struct {
	firstRow int
	entries  []entry
	values   valueTable
}

type entry struct{ row, column, value uint32 }

// valueTable numbers the distinct integers of a matrix, which are few.
type valueTable struct {
	values []ring.Rat
	small  [256]uint32
	others map[ring.Rat]uint32
}

func (t *valueTable) number(v ring.Rat) uint32 {
	n, _, small := v.Small()
	if small && n == int64(int8(n)) {
		if t.small[uint8(n)] == 0 {
			t.small[uint8(n)] = t.add(v) + 1
		}
		return t.small[uint8(n)] - 1
	}
	number, ok := t.others[v]
	if !ok {
		number = t.add(v)
		if t.others == nil {
			t.others = map[ring.Rat]uint32{}
		}
		t.others[v] = number
	}
	return number
}

func (t *valueTable) add(v ring.Rat) uint32 {
	t.values = append(t.values, v)
	return uint32(len(t.values) - 1)
}

func (m *matrix) size() (entries int) {
	for _, shard := range m.shards {
		entries += len(shard.entries)
	}
	return entries
}

// setNorm adds up each column in integers, in units that keep every sum below 2^63.
func (m *matrix) setNorm(columns int) {
	unit := 0
	for _, shard := range m.shards {
		for _, v := range shard.values.values {
			unit = max(unit, v.Bits()-30)
		}
	}
	sums, largest := make([]uint64, columns), uint64(0)
	for _, shard := range m.shards {
		sizes := make([]uint64, len(shard.values.values))
		for i, v := range shard.values.values {
			size := new(big.Int).Abs(v.Big().Num())
			sizes[i] = size.Rsh(size, uint(unit)).Uint64() + uint64(min(unit, 1))
		}
		for _, e := range shard.entries {
			sums[e.column] += sizes[e.value]
			largest = max(largest, sums[e.column])
		}
	}
	m.norm = modular.BoundOf(ring.FromBig(new(big.Rat).SetFrac(new(big.Int).Lsh(new(big.Int).SetUint64(largest), uint(unit)), m.denominator)))
}
