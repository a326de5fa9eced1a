package ring

// Index numbers some generators or factors from 0, so that a job's tables are as large as the job and no
// larger. The zero value is empty. Find may run on several goroutines while nothing is added.
type Index[K ID | packedFactor] struct {
	slots []indexSlot[K] // open addressing
	Keys  []K            // by number
}

type indexSlot[K ID | packedFactor] struct {
	key    K
	number int32 // plus one; 0 marks a free slot
}

// slot starts from the ID itself: a job's generators mostly have consecutive IDs, which then stay neighbours in memory.
func (x *Index[K]) slot(key K) *indexSlot[K] {
	const golden = 0x9e3779b1 // 2^32 over the golden ratio
	mask, start := uint32(len(x.slots)-1), uint32(key)+uint32(uint64(key)>>32)*golden
	// The stride depends on the key, and is odd, so that it reaches every slot.
	for at := start; ; at += start*golden>>7 | 1 {
		if s := &x.slots[at&mask]; s.key == key || s.number == 0 {
			return s
		}
	}
}

// Find returns the number of a key that has been added.
func (x *Index[K]) Find(key K) int { return int(x.slot(key).number) - 1 }

// Add returns the number of a key, and gives it the next one if it is new.
func (x *Index[K]) Add(key K) int {
	const fewestSlots = 256
	if 2*len(x.Keys) >= len(x.slots) {
		x.resize(max(fewestSlots, 2*len(x.slots)))
	}
	s := x.slot(key)
	if s.number == 0 {
		x.Keys = append(x.Keys, key)
		*s = indexSlot[K]{key, int32(len(x.Keys))}
	}
	return int(s.number) - 1
}

// resize takes a power of two.
func (x *Index[K]) resize(slots int) {
	x.slots = make([]indexSlot[K], slots)
	for number, key := range x.Keys {
		*x.slot(key) = indexSlot[K]{key, int32(number + 1)}
	}
}
