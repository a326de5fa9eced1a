package lie

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// bracketTree holds right-normed brackets by their leaves, so that those which start alike share their work.
type bracketTree struct {
	leaf     uint8
	bracket  int // at the end of a branch
	children []*bracketTree
}

func newBracketTree(brackets [][]uint8) *bracketTree {
	root := new(bracketTree)
	for number, leaves := range brackets {
		node := root
		for _, leaf := range leaves {
			at := slices.IndexFunc(node.children, func(child *bracketTree) bool { return child.leaf == leaf })
			if at < 0 {
				at = len(node.children)
				node.children = append(node.children, &bracketTree{leaf: leaf})
			}
			node = node.children[at]
		}
		node.bracket = number
	}
	return root
}

// remainder is what is left of a word from its place start on, with the coefficient of getting there.
type remainder struct {
	start       int
	coefficient int64
}

// coefficients sets row to the coefficient of a word in each bracket. Each leaf
// in turn comes off the left end of the word or, with a minus, off the right.
func (t *bracketTree) coefficients(word []uint8, row []int64) {
	clear(row)
	stack := append(make([]remainder, 0, len(word)*len(word)+1), remainder{0, 1})
	t.descend(word, len(word), stack, row)
}

// descend takes the remainders of one length, in order. It uses the storage after them.
func (t *bracketTree) descend(word []uint8, length int, remainders []remainder, row []int64) {
	for _, child := range t.children {
		next := remainders[len(remainders):]
		for _, r := range remainders {
			// Off the right end. The remainder before may have led to the same start, and then the two merge or
			// cancel.
			if length > 1 && word[r.start+length-1] == child.leaf {
				if last := len(next) - 1; last < 0 || next[last].start != r.start {
					next = append(next, remainder{r.start, -r.coefficient})
				} else if next[last].coefficient == r.coefficient {
					next = next[:last]
				} else {
					next[last].coefficient -= r.coefficient
				}
			}
			if word[r.start] == child.leaf {
				next = append(next, remainder{r.start + 1, r.coefficient})
			}
		}
		if length == 1 {
			for _, r := range next {
				row[child.bracket] += r.coefficient
			}
		} else if len(next) > 0 {
			child.descend(word, length-1, next, row)
		}
	}
}

// solve turns the coefficients of the Lyndon words of one multidegree into right-normed
// coordinates, in place, for each right-hand side. Gauss's elimination meets only pivots ±1.
func solve(ctx context.Context, words, brackets [][]uint8, sides [][]*big.Int) {
	const largest = 1 << 62 // below this, no entry overflows an int64
	var product, factor big.Int
	subtract := func(i, j int, times int64) {
		for _, side := range sides {
			switch times {
			case 1:
				side[i].Sub(side[i], side[j])
			case -1:
				side[i].Add(side[i], side[j])
			default:
				side[i].Sub(side[i], product.Mul(side[j], factor.SetInt64(times)))
			}
		}
	}
	type entry struct {
		column int
		value  int64
	}
	upper := make([][]entry, len(words)) // the reduced rows, without their diagonal of ones
	sizes := make([]float64, len(words)) // of their largest entries
	row, tree := make([]int64, len(brackets)), newBracketTree(brackets)
	// Reduce each row by those above it, and divide it by its pivot.
	for i, word := range words {
		fault.Check(ctx.Err())
		tree.coefficients(word, row)
		reach := math.Ldexp(1, len(word)) // bounds every entry of the row
		for j := range row {
			value := row[j]
			if value == 0 && j != i {
				continue
			}
			if j < i {
				reach += math.Abs(float64(value)) * sizes[j]
			}
			switch {
			case reach >= largest || j == i && value != 1 && value != -1:
				fault.Raisef("the right-normed basis exceeds its limit in degree %d; use the Lyndon or Hall basis",
					len(word))
			case j < i:
				subtract(i, j, value)
				for _, e := range upper[j] {
					row[e.column] -= value * e.value
				}
			case j > i:
				upper[i] = append(upper[i], entry{j, value * row[i]})
				sizes[i] = max(sizes[i], math.Abs(float64(value)))
			}
		}
		for _, side := range sides {
			side[i].Mul(side[i], factor.SetInt64(row[i]))
		}
	}
	// Substitute backwards.
	for i := len(words) - 1; i >= 0; i-- {
		for _, e := range upper[i] {
			subtract(i, e.column, e.value)
		}
	}
}
