package ring

import (
	"cmp"
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Sort renumbers the trees in printing order, and returns the new number of each.
//
// It finds the order of Gen.Key without the keys: the heads and branches get ranks, from the small ones up, and a tree
// then compares by its size, its head and the sorted ranks of its branches.
func (f *Forest) Sort(ctx context.Context) (numbers []int32) {
	const chunk = 4096
	f.slots = nil
	// Of two centroids, the other one is the head of a branch, and this one that of the rest.
	halves, sizes := make([]*Gen, f.Len()), make([]uint32, f.Len())
	work.Chunks(ctx, f.Len(), chunk, func(_, from, to int) {
		var head *Gen
		var edges []Edge
		for i := from; i < to; i++ {
			head, edges = f.Node(i, edges)
			nodes := 1
			for _, e := range edges {
				nodes += e.To.nodes
			}
			sizes[i] = uint32(nodes)
			if at := slices.IndexFunc(edges, func(e Edge) bool { return 2*e.To.nodes == nodes }); at >= 0 {
				halves[i] = branch(head, 0, slices.Delete(edges, at, at+1))
			}
		}
	})
	parts, ranks := rankParts(f.ids, halves)
	f.pin = &Pin{gens: parts}

	// Each tree becomes a list of ranks, which compares as the tree does.
	type ranked struct {
		start  uint64 // its size and its first ranks, which mostly decide
		number int32
		first  uint32 // where its list is
	}
	lists, order := make([]ID, 0, len(f.ids)+len(f.ids)/4+f.Len()), make([]ranked, f.Len())
	for i := range order {
		first := len(lists)
		lists = appendRanks(append(lists, 0), f.Shape(i), halves[i], ranks)
		lists[first] = ID(len(lists) - first - 1)
		own := lists[first+1:]
		start := uint64(sizes[i])<<56 | uint64(own[0])<<48 | uint64(own[1])<<24
		if len(own) > 2 {
			start |= uint64(own[2])
		}
		order[i] = ranked{start, int32(i), uint32(first)}
	}
	listOf := func(r ranked) []ID { return lists[r.first+1:][:lists[r.first]] }
	order = work.Sorted(ctx, order, func(a, b ranked) int {
		if a.start != b.start {
			return cmp.Compare(a.start, b.start)
		}
		return slices.Compare(listOf(a), listOf(b))
	})
	numbers, f.ids = make([]int32, len(order)), f.ids[:0]
	for i, r := range order {
		for _, rank := range listOf(r) {
			f.ids = append(f.ids, parts[rank].ID)
		}
		numbers[r.number], f.ends[i+1] = int32(i), uint32(len(f.ids))
	}
	return numbers
}

// appendRanks appends those of a tree's head and branches, seen from the node from which it prints.
func appendRanks(list []ID, shape Shape, half *Gen, ranks []ID) []ID {
	first := len(list)
	for _, id := range shape {
		list = append(list, ranks[id])
	}
	slices.Sort(list[first+1:])
	// The other half is the largest branch. If it sorts before this half, the tree prints from there.
	if half != nil && list[len(list)-1] < ranks[half.ID] {
		other := shape[1+slices.IndexFunc(shape[1:], func(id ID) bool { return ranks[id] == list[len(list)-1] })].Gen()
		list = append(list[:first], ranks[other.Head.ID], ranks[half.ID])
		for _, e := range other.Edges {
			list = append(list, ranks[e.To.ID])
		}
		slices.Sort(list[first+1:])
	}
	return list
}

// rankParts returns the heads and then the branches that stand in some trees, in order, and the rank of each by its ID.
func rankParts(ids []ID, halves []*Gen) (parts []*Gen, ranks []ID) {
	var isFound []bool
	var bySize [][]*Gen // a head has no nodes
	var find func(id ID)
	find = func(id ID) {
		if int(id) >= len(isFound) {
			isFound = append(isFound, make([]bool, int(id)+1-len(isFound))...)
		}
		if isFound[id] {
			return
		}
		g := id.Gen()
		for len(bySize) <= g.nodes {
			bySize = append(bySize, nil)
		}
		isFound[id], bySize[g.nodes] = true, append(bySize[g.nodes], g)
		if g.Kind == KindBranch {
			find(g.Head.ID)
		}
		for _, e := range g.Edges {
			find(e.To.ID)
		}
	}
	for _, id := range ids {
		find(id)
	}
	for _, half := range halves {
		if half != nil {
			find(half.ID)
		}
	}
	ranks = make([]ID, len(isFound))
	for nodes, gens := range bySize {
		type keyed struct {
			gen *Gen
			key []ID
		}
		sorted := make([]keyed, len(gens))
		for i, g := range gens {
			if sorted[i].gen = g; nodes > 0 {
				sorted[i].key = appendRanks(nil, appendNode(nil, g.Head, g.Edges), nil, ranks)
			}
		}
		slices.SortFunc(sorted, func(a, b keyed) int {
			if nodes == 0 {
				return CompareGens(a.gen, b.gen)
			}
			return slices.Compare(a.key, b.key)
		})
		for _, k := range sorted {
			ranks[k.gen.ID], parts = ID(len(parts)), append(parts, k.gen)
		}
	}
	return parts, ranks
}
