package codegen

import (
	"fmt"
	"slices"
	"strings"
)

// A C compiler at -O2 takes square roots one by one, since each might have to set errno. So where SSE2 is there,
// a long inner loop first takes two tuples at a time. The plain loop does what is left, or everything.

const (
	hasLanes    = "#if defined(__SSE2__) && defined(__GNUC__)\n"
	lanesImport = "\n" + hasLanes + "#include <emmintrin.h>\n#endif\n"
	// shortestInLanes is the number of particles from which lanes pay.
	shortestInLanes = 12
)

// fitsLanes reports whether the innermost loop is long, and takes a root or a division but no other function.
func (n *nest) fitsLanes() bool {
	last, inner := n.over[len(n.over)-1], n.levels[len(n.over)]
	isSlow := func(d declaration) bool {
		return strings.Contains(d.value, "sqrt(") || strings.Contains(d.value, " / ")
	}
	isCall := func(d declaration) bool { return d.isCall }
	isSteady := func(a addition) bool { return a.value.level < len(n.over) }
	return n.Language == C && last.Last-last.First >= shortestInLanes && slices.ContainsFunc(inner.values, isSlow) &&
		!slices.ContainsFunc(inner.values, isCall) && !slices.ContainsFunc(inner.additions, isSteady)
}

// inLanes writes the innermost loop for two tuples at a time. It returns the variable with the first that is left.
func (n *nest) inLanes(first, end string) (rest string) {
	if !n.importsLanes {
		n.importsLanes = true
		n.tables.WriteString(lanesImport)
	}
	inner, index, rest := n.levels[len(n.over)], n.names[len(n.over)-1], n.newVariable()
	atNext := func(element string) string {
		return identifier().ReplaceAllStringFunc(element, func(word string) string {
			if word == index {
				return "(" + index + " + 1)"
			}
			return word
		})
	}
	n.line("long %s = %s;", rest, first)
	n.WriteString(hasLanes)
	for _, a := range inner.additions {
		if a.isTotal {
			n.line("__m128d %s = {0.0, 0.0};", n.lanesOf(a.target))
		}
	}
	n.block(fmt.Sprintf("for (; %s + 1 < %s; %[1]s += 2)", rest, end), func() {
		n.line("const long %s = %s;", index, rest)
		for _, d := range inner.values {
			value := strings.Replace(d.value, "sqrt(", "_mm_sqrt_pd(", 1)
			if d.isRead {
				value = "{" + d.value + ", " + atNext(d.value) + "}"
			}
			n.line("const __m128d %s = %s;", d.name, value)
		}
		for _, a := range inner.additions {
			if a.isTotal {
				n.store(a.format, n.lanesOf(a.target), a.value.name)
			} else {
				n.store(a.format, a.target, a.value.name+"[0]")
			}
		}
		for _, a := range inner.additions {
			if !a.isTotal {
				n.store(a.format, atNext(a.target), a.value.name+"[1]")
			}
		}
	})
	for _, a := range inner.additions {
		if a.isTotal {
			n.line("%s += %s[0] + %s[1];", a.target, n.lanesOf(a.target), n.lanesOf(a.target))
		}
	}
	n.WriteString("#endif\n")
	return rest
}

// lanesOf returns the variable that holds the two parts of a total.
func (n *nest) lanesOf(total string) string {
	if n.lanes[total] == "" {
		n.lanes[total] = n.newVariable()
	}
	return n.lanes[total]
}
