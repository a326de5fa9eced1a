package fault

import "strings"

// Nearest returns the known name that the typed one most likely misspells, or "".
func Nearest(typed string, known []string) string {
	// A score counts the edits, and below them whether the length and the case differ.
	const perEdit, mostEdits, lettersPerEdit = 4, 3, 4
	allowed := min(mostEdits, len(typed)/lettersPerEdit+1)
	best, bestScore := "", perEdit*(allowed+1)
	for _, name := range known {
		if len(typed) > 2*len(name)+2 { // spares a long text the quadratic work
			continue
		}
		edits := Distance(strings.ToLower(typed), strings.ToLower(name))
		score := perEdit * edits
		if len(name) != len(typed) {
			score++
		}
		score += min(1, Distance(typed, name)-edits)
		if score < bestScore && edits < len(typed) {
			best, bestScore = name, score
		}
	}
	return best
}

// Suggestion returns a hint to append to a message about an unknown name, or "".
func Suggestion(typed string, known []string) string {
	if name := Nearest(typed, known); name != "" {
		return "; did you mean " + name + "?"
	}
	return ""
}

// Distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func Distance(a, b string) int {
	d := make([][]int, len(a)+1) // d[i][j] is the distance from a[:i] to b[:j]
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			change := 1
			if a[i-1] == b[j-1] {
				change = 0
			}
			d[i][j] = min(d[i-1][j]+1, d[i][j-1]+1, d[i-1][j-1]+change)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

// Choices is Suggestion or, where no name is near, the list of all.
func Choices(typed string, known []string) string {
	if hint := Suggestion(typed, known); hint != "" {
		return hint
	}
	return "; choose from " + strings.Join(known, ", ")
}
