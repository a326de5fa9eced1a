package lie

// numbering gives each word of a shape a number, as a sum over its letters: it returns what
// a letter adds at a position, when seen counts the letters before it. A rank is such a sum.
type numbering func(seen []int, position, letter int) int

// tabulate sets table[rank of w] to the number of w, for each word w of a shape.
//
// What the second half of a word adds to either depends only on the counts of the first half.
// So the endings are listed once for each such count, and a word costs two additions.
func tabulate[T uint32 | int](table []T, s *shape, number numbering) {
	t := &tabulation{shape: s, number: number, seen: make([]int, len(s.counts)), known: map[int][]sums{}}
	var begin func(position int, at sums)
	begin = func(position int, at sums) {
		if 2*position < s.length {
			t.letters(position, func(added sums) { begin(position+1, at.plus(added)) })
			return
		}
		for _, ending := range t.endings(position) {
			table[at.rank+ending.rank] = T(at.number + ending.number)
		}
	}
	begin(0, sums{})
}

// sums is what some letters add to the rank and the number of a word.
type sums struct{ rank, number int }

func (a sums) plus(b sums) sums { return sums{a.rank + b.rank, a.number + b.number} }

type tabulation struct {
	*shape
	number numbering
	seen   []int
	known  map[int][]sums // the endings, by seen in mixed radix
}

// letters visits those that can stand at a position. During its visit, a letter counts as seen.
func (t *tabulation) letters(position int, visit func(added sums)) {
	for l, count := range t.counts {
		if t.seen[l] == count || t.anchored && position == 0 && l > 0 {
			continue
		}
		added := sums{t.rankStep(t.seen, l), t.number(t.seen, position, l)}
		t.seen[l]++
		visit(added)
		t.seen[l]--
	}
}

var emptyEnding = []sums{{}}

// endings lists the ways to complete the letters seen.
func (t *tabulation) endings(position int) []sums {
	if position == t.length {
		return emptyEnding
	}
	key := 0
	for l, count := range t.counts {
		key = key*(count+1) + t.seen[l]
	}
	list, ok := t.known[key]
	if !ok {
		t.letters(position, func(added sums) {
			for _, ending := range t.endings(position + 1) {
				list = append(list, added.plus(ending))
			}
		})
		t.known[key] = list
	}
	return list
}
