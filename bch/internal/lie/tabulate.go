package lie

import "sync"

// numbering gives each word of a shape a number, as a sum over its letters: it returns what
// a letter adds at a position, when seen counts the letters before it. A rank is such a sum.
type numbering func(seen []int, position, letter int) int

// tabulate sets table[rank of w] to the number of w, for each word w of a shape.
//
// What the rest of a word adds to either depends only on the counts of the letters before it.
// So the short endings are listed once for each such count, and a word costs two additions.
func tabulate[T uint32 | int](table []T, s *shape, number numbering) {
	t := tabulations.Get().(*tabulation)
	defer tabulations.Put(t)
	t.reset(s, number)
	t.describe(0, 0)
	write(table, t, 0, sums{})
}

// tabulations keeps their storage: a plan needs thousands, one after the other.
var tabulations = sync.Pool{New: func() any { return new(tabulation) }}

// write fills in the words that continue a beginning, whose letters add up to at.
func write[T uint32 | int](table []T, t *tabulation, state int, at sums) {
	b := &t.beginnings[state]
	if b.words <= mostEndings {
		for _, ending := range t.endings[b.first:b.end] {
			table[at.rank+ending.rank] = T(at.number + ending.number)
		}
		return
	}
	for _, next := range t.continuations[b.first:b.end] {
		write(table, t, next.state, at.plus(next.added))
	}
}

// sums is what some letters add to the rank and the number of a word.
type sums struct{ rank, number int }

func (a sums) plus(b sums) sums { return sums{a.rank + b.rank, a.number + b.number} }

// beginning stands for all first letters with the same counts, and for the words that they begin.
// From first up to end stand its endings if it has at most mostEndings, else its continuations.
type beginning struct{ words, first, end int }

// mostEndings weighs the room for lists of endings against the calls that they save.
const mostEndings = 24

// continuation is one more letter.
type continuation struct {
	added sums
	state int
}

// tabulation is the graph of the beginnings of a shape's words.
type tabulation struct {
	*shape
	number        numbering
	seen          []int
	digits        []int       // a state is seen in mixed radix; these are the values of its digits
	beginnings    []beginning // by state
	endings       []sums
	continuations []continuation
	pending       []continuation // of the states that are being described
}

func (t *tabulation) reset(s *shape, number numbering) {
	t.shape, t.number, t.digits = s, number, t.digits[:0]
	states := 1
	for _, count := range s.counts {
		t.digits = append(t.digits, states)
		states *= count + 1
	}
	t.seen, t.beginnings = resize(&t.seen, len(s.counts)), resize(&t.beginnings, states)
	clear(t.seen)
	clear(t.beginnings)
	t.endings, t.continuations = append(t.endings[:0], sums{}), t.continuations[:0]
	t.beginnings[states-1] = beginning{words: 1, end: 1} // a whole word has the empty ending
}

// describe fills in the beginning of the letters seen, which number position, and all that follow it.
func (t *tabulation) describe(state, position int) {
	b, earlier := &t.beginnings[state], len(t.pending)
	for l, count := range t.counts {
		if t.seen[l] == count || position < t.anchor && l > 0 {
			continue
		}
		next := continuation{sums{t.rankStep(t.seen, l), t.number(t.seen, position, l)}, state + t.digits[l]}
		if t.beginnings[next.state].words == 0 {
			t.seen[l]++
			t.describe(next.state, position+1)
			t.seen[l]--
		}
		b.words += t.beginnings[next.state].words
		t.pending = append(t.pending, next)
	}
	continuations := t.pending[earlier:]
	t.pending = t.pending[:earlier]
	if b.words > mostEndings {
		b.first, b.end = len(t.continuations), len(t.continuations)+len(continuations)
		t.continuations = append(t.continuations, continuations...)
		return
	}
	b.first, b.end = len(t.endings), len(t.endings)+b.words
	for _, next := range continuations {
		rest := t.beginnings[next.state]
		for _, ending := range t.endings[rest.first:rest.end] {
			t.endings = append(t.endings, next.added.plus(ending))
		}
	}
}
