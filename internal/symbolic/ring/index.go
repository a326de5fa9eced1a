package ring

// Index numbers some generators from 0, so that a job's tables are as large as the job and no
// larger. The zero value is empty. Find may run on several goroutines while nothing is added.
type Index struct {
	slots []indexSlot // open addressing
	IDs   []ID        // by number
}

type indexSlot struct {
	id     ID
	number int32 // plus one; 0 marks a free slot
}

// slot tries the ID itself first: a job's generators mostly have consecutive IDs, which then stay neighbours in memory.
func (x *Index) slot(id ID) *indexSlot {
	mask := uint32(len(x.slots) - 1)
	for at := uint32(id); ; at += uint32(id)*0x9e3779b1>>7 | 1 {
		if s := &x.slots[at&mask]; s.id == id || s.number == 0 {
			return s
		}
	}
}

// Find returns the number of a generator that has been added.
func (x *Index) Find(id ID) int { return int(x.slot(id).number) - 1 }

// Add returns the number of a generator, and gives it the next one if it is new.
func (x *Index) Add(id ID) int {
	if 2*len(x.IDs) >= len(x.slots) {
		x.grow()
	}
	s := x.slot(id)
	if s.number == 0 {
		x.IDs = append(x.IDs, id)
		*s = indexSlot{id, int32(len(x.IDs))}
	}
	return int(s.number) - 1
}

func (x *Index) grow() {
	x.slots = make([]indexSlot, max(256, 2*len(x.slots)))
	for number, id := range x.IDs {
		*x.slot(id) = indexSlot{id, int32(number + 1)}
	}
}
