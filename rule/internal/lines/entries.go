package lines

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// entryAt returns the name x_1 for the x[1] at an index.
func entryAt(ts source.Tokens, i int) (name string, ok bool) {
	index := ts.At(i + 1)
	if ts[i].Kind != source.Word || !index.IsGroup("[") || !index.IsAttached() {
		return "", false
	}
	number, ok := index.Inside.Integer()
	return fmt.Sprint(ts[i].Text, "_", number), ok && number >= 0
}

// separateFromEntries keeps a local x1 apart from x[1], since both would be spelled x_1.
func (s *Step) separateFromEntries() {
	entries := map[string]source.Tokens{}
	s.rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		if name, ok := entryAt(ts, i); ok {
			entries[nameOf(source.Tokens{ts[i:i+1].As(source.Word, name)})] = ts[i : i+2]
		}
		return nil, 0
	})
	isLocal, isDoubted := map[string]bool{}, map[string]bool{}
	for _, line := range s.Lines {
		for _, target := range line.Targets {
			if len(target) == 1 {
				isLocal[nameOf(target)] = true
			}
		}
	}
	s.rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		if !ts[i].IsPlainWord() {
			return nil, 0
		}
		word := ts[i : i+1]
		switch name := nameOf(word); {
		case entries[name] == nil:
		case isLocal[name]:
			return s.word(word, word[0].Text+"_local"), 1
		case !isDoubted[name]:
			isDoubted[name] = true
			s.warnAt(word.Place(), "%v is read as %v; rename it if it is something else", word, entries[name])
		}
		return nil, 0
	})
}

// refuseWholeArrays refuses x beside x[1] if either changes, since nothing ties an array to its entries.
// It takes the name of the array for that of each entry.
func (s *Step) refuseWholeArrays(arrayOf map[string]string) {
	isArray, changes := map[string]bool{}, map[string]bool{}
	for _, array := range arrayOf {
		isArray[array] = true
	}
	for _, line := range s.Lines {
		for _, target := range line.Targets {
			changes[target.String()], changes[arrayOf[target.String()]] = true, true
		}
	}
	isFormula := func(value source.Tokens) bool { return len(value) > 1 || value.At(0).Kind == source.Group }
	for _, line := range s.Lines {
		isCopy := line.Operator == "" && !slices.ContainsFunc(line.Values, isFormula)
		slices.Concat(slices.Concat(line.Targets, line.Values)...).Walk(func(t source.Token) {
			switch {
			case t.Kind != source.Word || !isArray[t.Text] || !changes[t.Text]:
			case isCopy:
				s.warnAt(t.Place, "the whole of %s is not tied to its entries, so this line leaves them out", t.Text)
			default:
				t.Place.Raisef("%s stands here as a whole, and elsewhere entry by entry; "+
					"write every line in entries, or every line in whole vectors", t.Text)
			}
		})
	}
}
