package graded

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/list"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// byTrying lists the monomials of a degree in printing order: high powers of early letters first.
func byTrying(letters []Degree, first int, rest Degree) (all [][]Factor) {
	if first == len(letters) {
		if rest == (Degree{}) {
			return [][]Factor{nil}
		}
		return nil
	}
	for exp := 2*rest.Weight + max(0, rest.Charge); exp >= 0; exp-- {
		if left := rest.Plus(letters[first], -exp); left.Weight >= 0 {
			for _, tail := range byTrying(letters, first+1, left) {
				if exp > 0 {
					tail = append([]Factor{{int32(first), exp}}, tail...)
				}
				all = append(all, tail)
			}
		}
	}
	return all
}

func TestRanksAreThePlacesInTheFullList(t *testing.T) {
	Property(t, 200, func(t *rapid.T) {
		letters := make([]Degree, rapid.IntRange(1, 5).Draw(t, "letters"))
		for i := range letters {
			letters[i] = Pick(t, Degree{0, 2}, Degree{1, 1}, Degree{1, -1}, Degree{2, 2}, Degree{2, 0}, Degree{3, -1}, Degree{4, -2})
		}
		highest := Degree{rapid.Int32Range(1, 8).Draw(t, "weight"), 2}
		numbering := New(letters, highest)
		for degree := (Degree{1, 2}); degree.Weight <= highest.Weight; degree.Weight++ {
			want := byTrying(letters, 0, degree)
			slices.Reverse(want)
			Equal(t, fmt.Sprint("the size of ", degree), len(want), numbering.Size(degree))
			if len(want) == 0 {
				continue
			}
			cursor := numbering.Cursor(degree)
			for range 2 * len(want) {
				rank := rapid.IntRange(0, len(want)-1).Draw(t, "rank")
				Equal(t, "the rank", uint32(rank), numbering.Rank(want[rank]))
				got := list.Map(cursor.At(uint32(rank)), func(power int32) Factor { return numbering.Powers[power] })
				Equal(t, "the monomial", want[rank], got)
			}
		}
	})
}

// Letters of the weights 1, 2, … give the partitions, of which 100 has 190,569,292 (MacMahon).
func TestTheNumberOfPartitions(t *testing.T) {
	letters := make([]Degree, 120)
	for i := range letters {
		letters[i].Weight = int32(i + 1)
	}
	Equal(t, "p(100)", 190_569_292, New(letters[:100], Degree{Weight: 100}).Size(Degree{Weight: 100}))
	Equal(t, "p(120) is above 2³⁰", true, New(letters, Degree{Weight: 120}) == nil)
}

func TestASetNumbersItsMembersWithoutGaps(t *testing.T) {
	members, set := []uint32{0, 63, 64, 200, 319}, NewSet(320)
	for _, rank := range members {
		set.Add(rank)
		set.Add(rank)
	}
	Equal(t, "the size", 5, set.Close())
	Equal(t, "the rows", []uint32{0, 1, 2, 3, 4}, list.Map(members, set.Row))
	Equal(t, "some ranks", members[2:4], set.AppendRanks(nil, 2, 4))
	Equal(t, "full", false, set.IsFull())
}
