package codegen

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// boundSum is a sum with a column for each of its ports.
type boundSum struct {
	*program.Sum
	reads, writes []column
}

// column has a place, or else a literal, for each value of an index. The places are one scalar, or of one array.
type column struct {
	places   []place
	literals []string
	format   string // of the store, for an output
}

// bindSums gives each sum its columns and its stage. It returns the terms that no sum adds by itself.
func (c *staged) bindSums(added []term) []term {
	direct := map[program.Node]store{} // of the results that only one store needs
	for _, t := range added {
		if c.code.Code[t.at].Op == program.Result && c.uses[t.at] == 1 {
			direct[t.at] = t.store
		}
	}
	for at, in := range c.code.Code {
		if in.Op != program.Loop || c.uses[at] == 0 {
			continue
		}
		sum, ready := boundSum{Sum: c.code.Sums[in.A]}, moment{}
		for _, port := range sum.Inputs {
			read, when := c.read(port)
			sum.reads, ready = append(sum.reads, read), later(ready, when)
		}
		sum.writes = c.writes(sum.Outputs, direct, moment{stage: ready.stage + 1})
		c.nests[ready.stage] = append(c.nests[ready.stage], sum)
	}
	return slices.DeleteFunc(added, func(t term) bool {
		_, isKept := c.kept[t.at]
		return c.code.Code[t.at].Op == program.Result && !isKept
	})
}

// read finds the values of a port in a table or in one array. Failing that, it gathers them.
func (c *staged) read(port program.Port) (read column, ready moment) {
	home := func(at program.Node) string {
		switch in := c.code.Code[at]; in.Op {
		case program.Constant:
			return ""
		case program.Input:
			return c.piece.inputs[in.A].name
		}
		return c.array
	}
	isMixed := slices.ContainsFunc(port.Nodes, func(at program.Node) bool { return home(at) != home(port.Nodes[0]) })
	find := c.keep
	if isMixed {
		find = c.own
	}
	for _, at := range port.Nodes {
		if !isMixed && home(at) == "" {
			read.literals = append(read.literals, literal(c.code.Constants[c.code.Code[at].A]))
			continue
		}
		v := find(at)
		read.places, ready = append(read.places, v.place), later(ready, v.ready)
	}
	return read, ready
}

// writes sends each port straight to its stores if it can, and else to the array.
func (c *staged) writes(ports []program.Port, direct map[program.Node]store, ready moment) []column {
	columns, bySlot := make([]column, len(ports)), map[int][]int{}
	var slots []int
	for i, port := range ports {
		first := direct[port.Nodes[0]]
		differs := func(at program.Node) bool {
			return direct[at].name != first.name || direct[at].format != first.format
		}
		switch {
		case !slices.ContainsFunc(port.Nodes, func(at program.Node) bool { return c.uses[at] > 0 }):
		case first.format != dropped && !slices.ContainsFunc(port.Nodes, differs):
			columns[i].format = first.format
			for _, at := range port.Nodes {
				columns[i].places = append(columns[i].places, direct[at].place)
			}
		default:
			if bySlot[port.Slot] == nil {
				slots = append(slots, port.Slot)
			}
			columns[i].format, bySlot[port.Slot] = adding, append(bySlot[port.Slot], i)
		}
	}
	// The components of a particle stay together, as in z, so that later loops need no table of indices.
	for _, slot := range slots {
		for k := range ports[bySlot[slot][0]].Nodes {
			for _, i := range bySlot[slot] {
				to := c.newPlace()
				columns[i].places, c.kept[ports[i].Nodes[k]] = append(columns[i].places, to), value{to, ready}
			}
		}
	}
	return columns
}
