package rule

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// iterate matches a variable with the number of its step: x_k, x_{k+1}, θ_{t−1} or x[n+1].
var iterate = pattern.New(`(\\?\pL[\pL\p{Mn}]*)(?:_([ktn])\b|(?:_\{|\[)\s*([ktn])\s*(?:([-+−])\s*(\d))?\s*[}\]])`)

// halfIterate matches a value between two steps: p_{n+1/2}, v_{k+\frac{1}{2}} or p[n-0.5].
var halfIterate = pattern.New(`(\\?\pL[\pL\p{Mn}]*)(?:_\{|\[)\s*[ktn]\s*([-+−])\s*(?:1\s*/\s*2|0?\.5|½|\\t?frac\s*(?:12|\{1\}\{2\}))\s*[}\]]`)

// withoutHalves names the values between two steps. If the rule reads x_{n−1/2} as well, x lives on
// the half steps, which then count as its whole ones. Otherwise x_{n+1/2} is the temporary x_half.
func withoutHalves(text string) (_ string, warnings []string) {
	halves := halfIterate().FindAllStringSubmatch(text, -1)
	if halves == nil {
		return text, nil
	}
	isAssigned, isStaggered := map[string]bool{}, map[string]bool{}
	for _, l := range linesOf(text) {
		for _, target := range l.targets {
			if match := halfIterate().FindStringSubmatch(textOf(target)); match != nil {
				isAssigned[match[1]] = true
			}
		}
	}
	for _, match := range halves {
		if !isAssigned[match[1]] {
			fault.Raisef("%s changes from step to step, and no statement gives its value", match[0])
		}
		if match[2] != "+" && !isStaggered[match[1]] {
			isStaggered[match[1]] = true
			warnings = append(warnings, fmt.Sprintf("the state holds %s half a step behind, and the order compares it with %[1]s at the whole step", match[1]))
		}
	}
	for _, match := range iterate().FindAllStringSubmatch(text, -1) {
		if isStaggered[match[1]] {
			fault.Raisef("%s is read at half steps, and so cannot stand at whole steps too, as in %s", match[1], match[0])
		}
	}
	return halfIterate().ReplaceAllStringFunc(text, func(typed string) string {
		switch match := halfIterate().FindStringSubmatch(typed); {
		case !isStaggered[match[1]]:
			return match[1] + "_{half}"
		case match[2] == "+":
			return match[1] + "_{n+1}"
		default:
			return match[1] + "_{n}"
		}
	}), warnings
}

// withoutIndices turns a recurrence into assignments. The latest value of x becomes x_new, the one before x,
// and those before that x_old, x_old2, …. They all move up at the end of the step.
func withoutIndices(text string) string {
	offset := func(match []string) int {
		n, _ := strconv.Atoi(strings.Replace(match[4], "−", "-", 1) + match[5])
		return n
	}
	matches := iterate().FindAllStringSubmatch(text, -1)
	if !slices.ContainsFunc(matches, func(match []string) bool { return offset(match) != 0 }) {
		return text
	}
	latest, earliest := map[string]int{}, map[string]int{}
	var assigned []string
	for _, l := range linesOf(text) {
		for _, target := range l.targets {
			if match := iterate().FindStringSubmatch(textOf(target)); match != nil && match[0] == textOf(target) {
				if !slices.Contains(assigned, match[1]) {
					assigned, latest[match[1]], earliest[match[1]] = append(assigned, match[1]), offset(match), offset(match)
				}
				latest[match[1]] = max(latest[match[1]], offset(match))
			}
		}
	}
	for _, match := range matches {
		earliest[match[1]] = min(earliest[match[1]], offset(match))
	}
	nameAt := func(name string, at int) string {
		switch back := latest[name] - at; {
		case latest[name] == earliest[name] || back == 1:
			return name
		case back == 0:
			return name + "_{new}"
		case back == 2:
			return name + "_{old}"
		default:
			return fmt.Sprintf("%s_{old%d}", name, back-1)
		}
	}
	text = iterate().ReplaceAllStringFunc(text, func(typed string) string {
		match := iterate().FindStringSubmatch(typed)
		if !slices.Contains(assigned, match[1]) && offset(match) == 0 && (match[1] == "f" || match[1] == "L") {
			return match[1] // the loss of one batch
		}
		if !slices.Contains(assigned, match[1]) || offset(match) > latest[match[1]] {
			fault.Raisef("%s changes from step to step, and no statement gives its value", typed)
		}
		return nameAt(match[1], offset(match))
	})
	for _, name := range assigned {
		for at := earliest[name]; at < latest[name]; at++ {
			text += "\n" + nameAt(name, at) + " = " + nameAt(name, at+1)
		}
	}
	if strings.Contains(text, `\`) {
		return text
	}
	return generatedBraces().ReplaceAllString(text, "_$1") // braces would make it LaTeX, in which lr is l times r
}

var generatedBraces = pattern.New(`_\{(new|half|old\d*)\}`)
