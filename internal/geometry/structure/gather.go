package structure

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// masked is a string for the many tests that grouping takes. The masks have a bit for each site, modulo 64.
type masked struct {
	x, z    uint64
	letters []Letter
}

func (p *Pauli) masked(label ring.Mono) masked {
	m := masked{letters: p.Letters(nil, label)}
	for _, l := range m.letters {
		place, _ := slices.BinarySearch(p.Sites, l.Site)
		if l.Axis != AxisZ {
			m.x |= 1 << (place % 64)
		}
		if l.Axis != AxisX {
			m.z |= 1 << (place % 64)
		}
	}
	return m
}

func (p *Pauli) commutesWith(m *masked, others []masked) bool {
	masksDecide := len(p.Sites) <= 64
	for i := range others {
		other := &others[i]
		if masksDecide && bits.OnesCount64(m.x&other.z^m.z&other.x)%2 == 1 {
			return false
		}
		if !masksDecide && m.x&other.z|m.z&other.x != 0 && phase(m.letters, other.letters)%2 == 1 {
			return false
		}
	}
	return true
}

// Commute reports whether all the strings do.
func (p *Pauli) Commute(parts []Part) bool {
	// Strings of Z alone commute, and there may be very many.
	var diagonal, others []masked
	for _, part := range parts {
		m := p.masked(part.Label)
		if !p.commutesWith(&m, others) || m.x != 0 && !p.commutesWith(&m, diagonal) {
			return false
		}
		if m.x == 0 {
			diagonal = append(diagonal, m)
		} else {
			others = append(others, m)
		}
	}
	return true
}

// Gather puts each string into the first group with which it commutes and, if asked, whose strings flip the same sites.
func (p *Pauli) Gather(parts []Part, byFlips bool) (groups [][]Part) {
	type group struct {
		place   int
		members []masked
	}
	open := map[string][]group{}
	for _, part := range parts {
		m, flips := p.masked(part.Label), []byte(nil)
		for _, l := range m.letters {
			if byFlips && l.Axis != AxisZ {
				flips = binary.AppendUvarint(flips, uint64(l.Site))
			}
		}
		kin := open[string(flips)]
		at := slices.IndexFunc(kin, func(g group) bool { return p.commutesWith(&m, g.members) })
		if at < 0 {
			at, kin, groups = len(kin), append(kin, group{place: len(groups)}), append(groups, nil)
			open[string(flips)] = kin
		}
		kin[at].members, groups[kin[at].place] = append(kin[at].members, m), append(groups[kin[at].place], part)
	}
	return groups
}
