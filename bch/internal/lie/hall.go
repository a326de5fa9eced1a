package lie

import "sort"

// hallBasis is the classical Hall basis, ordered by degree, then by right factor,
// then by left factor. [k,j] is a member if k > j and the right factor of k is at most j.
type hallBasis struct {
	ranges
	left, right []uint32
	offsets     [][]int // [degree][j]: the index of [k,j] is this plus k
}

func newHallBasis(letters, top int) *hallBasis {
	b := &hallBasis{ranges: ranges{0, 0, letters}, right: make([]uint32, letters), offsets: make([][]int, top+1)}
	for i := range letters {
		b.left = append(b.left, uint32(i))
	}
	for n := 2; n <= top; n++ {
		// As k > j, the right factor has at most half the degree.
		for j := 0; j < b.ranges[n/2+1]; j++ {
			degree := n - b.degreeOf(j)
			first := max(b.ranges[degree], j+1)
			// The members of a degree ascend by their right factors, so those that suit j are one range.
			isPastJ := func(i int) bool { return int(b.right[b.ranges[degree]+i]) > j }
			end := b.ranges[degree] + sort.Search(b.size(degree), isPastJ)
			b.offsets[n] = append(b.offsets[n], len(b.left)-first)
			for k := first; k < end; k++ {
				b.left, b.right = append(b.left, uint32(k)), append(b.right, uint32(j))
			}
		}
		b.ranges = append(b.ranges, len(b.left))
	}
	return b
}

func (b *hallBasis) walk(degree, from, to int, visit func(Element)) {
	for i := b.ranges[degree] + from; i < b.ranges[degree]+to; i++ {
		visit(Element{Index: i, Left: int(b.left[i]), Right: int(b.right[i])})
	}
}

func (b *hallBasis) join(a, z letter) letter {
	degree := a.degree + z.degree
	return letter{uint64(b.offsets[degree][z.name] + int(a.name)), degree}
}

func (b *hallBasis) place(l letter) int { return int(l.name) - b.ranges[l.degree] }

// next is the least letter in the order of the basis.
func (b *hallBasis) next(letters []letter) (least int) {
	for i, l := range letters {
		if l.name < letters[least].name {
			least = i
		}
	}
	return least
}
