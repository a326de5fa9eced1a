package fault

import "strings"

// Nearest returns the known name that the typed one most likely misspells, or "".
func Nearest(typed string, known []string) string {
	best, bestScore := "", 4*(min(3, len(typed)/4+1)+1)
	for _, name := range known {
		if len(typed) > 2*len(name)+2 {
			continue
		}
		d := Distance(strings.ToLower(typed), strings.ToLower(name))
		// Among equally near names, one of the same length and case comes first.
		score := 4*d + min(1, max(len(name)-len(typed), len(typed)-len(name))) + min(1, Distance(typed, name)-d)
		if score < bestScore && d < len(typed) {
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
	d := make([][]int, len(a)+1)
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
