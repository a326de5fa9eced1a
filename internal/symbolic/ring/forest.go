package ring

import "slices"

// Forest numbers trees without making them generators, which takes a tenth of the room and of the time.
// Its functions must be of one vector, so that no edge has a port. Only their branches are generators.
//
// A tree is kept as a Shape. While the forest grows, a table finds shapes again. Sort then ends that,
// and puts the trees in printing order.
type Forest struct {
	ids   []ID
	ends  []uint32 // of each shape among the ids, after a leading 0
	slots []uint32 // 1 + the number of a tree, or 0
	pin   *Pin
}

// Shape is the head of a tree's centroid, and then its branches.
type Shape []ID

// AppendShape appends that of the tree of which a head with these edges is one node. It may change the edges.
func AppendShape(shape Shape, head *Gen, edges []Edge) Shape {
	head, edges = centred(head, edges)
	sortByID(edges)
	return appendNode(shape, head, edges)
}

func appendNode(shape Shape, head *Gen, edges []Edge) Shape {
	shape = append(shape, head.ID)
	for _, e := range edges {
		shape = append(shape, e.To.ID)
	}
	return shape
}

// Hash is for Add.
func (s Shape) Hash() uint32 {
	const golden = 0x9e3779b97f4a7c15
	var hash uint64
	for _, id := range s {
		hash = (hash ^ hash>>29 ^ uint64(id)) * golden
	}
	return uint32(hash >> 32)
}

// NewForest returns an empty one.
func NewForest() *Forest { return &Forest{ends: []uint32{0}, slots: make([]uint32, 64)} }

// Len is the number of trees.
func (f *Forest) Len() int { return len(f.ends) - 1 }

// Shape returns that of a tree.
func (f *Forest) Shape(i int) Shape { return f.ids[f.ends[i]:f.ends[i+1]] }

// Add returns the number of a tree, which is the next one if it is new.
func (f *Forest) Add(shape Shape, hash uint32) int {
	mask := uint32(len(f.slots) - 1)
	at := hash & mask
	for ; f.slots[at] != 0; at = (at + 1) & mask {
		// The bits of a slot above the mask come from the hash, and spare most comparisons.
		if i := f.slots[at] ^ hash&^mask; i <= mask && slices.Equal(f.Shape(int(i-1)), shape) {
			return int(i - 1)
		}
	}
	f.ids = append(f.ids, shape...)
	f.ends = append(f.ends, uint32(len(f.ids)))
	f.slots[at] = hash&^mask | uint32(f.Len())
	if 2*f.Len() > len(f.slots) {
		f.grow()
	}
	return f.Len() - 1
}

func (f *Forest) grow() {
	f.slots = make([]uint32, 4*len(f.slots))
	mask := uint32(len(f.slots) - 1)
	for i := range f.Len() {
		hash := f.Shape(i).Hash()
		at := hash & mask
		for f.slots[at] != 0 {
			at = (at + 1) & mask
		}
		f.slots[at] = hash&^mask | uint32(i+1)
	}
}

// Node returns the head and the edges of a tree. It reuses the storage of edges.
// In a sorted forest that is the node from which the tree prints, with the edges in printing order.
func (f *Forest) Node(i int, edges []Edge) (*Gen, []Edge) {
	shape := f.Shape(i)
	edges = edges[:0]
	for _, id := range shape[1:] {
		edges = append(edges, Edge{To: id.Gen()})
	}
	return shape[0].Gen(), edges
}

// Gen returns a tree as a generator.
func (f *Forest) Gen(i int) *Gen { return tree(f.Node(i, nil)) }

// Hold keeps the branches of a sorted forest for the running job.
func (f *Forest) Hold() { f.pin.Hold() }
