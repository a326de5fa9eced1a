package lines

import (
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// orderEquations sorts the lines so that each of the defined names has its value before it is read. Lines that need
// each other become one system. Any other name is a variable of a program: the lines that hold it keep their order.
func (s *Step) orderEquations(defined map[string]bool) {
	definer, assigned := map[string]int{}, s.assigned()
	for i, line := range s.Lines {
		for _, target := range line.Targets {
			name := nameOf(target)
			if _, isTaken := definer[name]; defined[name] && (isTaken || line.Operator != "") {
				target.Place().Raisef("this value is defined twice")
			}
			definer[name] = i
		}
	}
	needs, lastMention := make([][]int, len(s.Lines)), map[string]int{}
	for i, line := range s.Lines {
		read := Mentions(line.Values...)
		for k, left := range line.Lefts {
			for name := range Mentions(left) {
				read[name] = read[name] || name != nameOf(line.Targets[k])
			}
		}
		all := Mentions(line.Targets...)
		maps.Copy(all, read)
		for name := range all {
			before, isMentioned := lastMention[name]
			switch {
			case defined[name] && read[name]:
				needs[i] = append(needs[i], definer[name])
			case !defined[name] && assigned[name] && isMentioned:
				needs[i] = append(needs[i], before)
			}
			lastMention[name] = i
		}
		slices.Sort(needs[i])
	}
	var ordered []Line
	for _, group := range stronglyConnected(needs) {
		ordered = append(ordered, s.system(group, len(group) > 1 || slices.Contains(needs[group[0]], group[0])))
	}
	s.Lines = ordered
}

func (s *Step) system(group []int, isCyclic bool) Line {
	if !isCyclic {
		return s.Lines[group[0]]
	}
	system, seen := Line{Place: s.Lines[group[0]].Place, IsSystem: true}, map[string]bool{}
	for _, i := range group {
		line := s.Lines[i]
		for _, target := range line.Targets {
			if seen[nameOf(target)] || line.Operator != "" {
				line.Place.Raisef("this line changes a variable within equations that hold each other; " +
					"give each value its own name")
			}
			seen[nameOf(target)] = true
		}
		system.Targets, system.Values = append(system.Targets, line.Targets...), append(system.Values, line.Values...)
		system.Lefts = append(system.Lefts, line.Lefts...)
		system.Lefts = append(system.Lefts, make([]source.Tokens, len(system.Targets)-len(system.Lefts))...)
	}
	return system
}

// stronglyConnected returns the groups of nodes that reach each other, each after those that it needs (Tarjan 1972).
func stronglyConnected(needs [][]int) (groups [][]int) {
	entered, lowest := make([]int, len(needs)), make([]int, len(needs)) // both count from 1
	isDone, clock := make([]bool, len(needs)), 0
	var stack []int
	var visit func(node int)
	visit = func(node int) {
		clock++
		entered[node], lowest[node] = clock, clock
		bottom := len(stack)
		stack = append(stack, node)
		for _, other := range needs[node] {
			if entered[other] == 0 {
				visit(other)
			}
			if !isDone[other] {
				lowest[node] = min(lowest[node], lowest[other])
			}
		}
		if lowest[node] < entered[node] {
			return
		}
		group := slices.Sorted(slices.Values(stack[bottom:]))
		for _, member := range group {
			isDone[member] = true
		}
		groups, stack = append(groups, group), stack[:bottom]
	}
	for node := range needs {
		if entered[node] == 0 {
			visit(node)
		}
	}
	return groups
}
