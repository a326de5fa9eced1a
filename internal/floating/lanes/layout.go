package lanes

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/tuples"
)

// The size of a tile.
const (
	tileRows    = 8
	tileColumns = 4
	tileLanes   = tileRows * tileColumns
)

// A cursor is added to an address, and chooses the entries of an array that belong to a tile.
const (
	noCursor    = iota
	outerCursor // counts the tuples of all indices but the last two
	rowCursor
	lastCursor
	cursorCount
)

// The sections of the code, in the order in which a band runs them.
const (
	beforeBand = iota
	inBand
	afterBand
	sectionCount
)

// stretch runs a section of the code on some tiles side by side, which have the same mask.
type stretch struct {
	cursors [cursorCount]int32
	section int32
	tiles   int32
	mask    uint32 // bit 4·row + column is set for a tuple of the range
}

// Layout assigns the tuples of a range to lanes. Its size is proportional to the number of rows of the range.
type Layout struct {
	isFlat bool
	// places has the answers of Places, by slot.
	places    [][]int32
	stretches []stretch
	tiles     int
}

// NewLayout lays out a range, which is tight and not empty.
func NewLayout(over tuples.Range) *Layout {
	// Below this share of full lanes, gathering each tuple costs less than the empty lanes do.
	const leastFill = 0.55
	if len(over) > 1 {
		if l := tiled(over); float64(over.Count()) >= leastFill*tileLanes*float64(l.tiles) {
			return l
		}
	}
	return flat(over)
}

// Places says what the entries of an input or an output stand for, if that depends on the index in this slot:
// each is for the value of the index that is so far above its First. A value may have several entries.
func (l *Layout) Places(slot int) []int32 {
	if slot == tuples.Fixed {
		return []int32{0}
	}
	return l.places[slot]
}

// access returns the way in which a tile reaches an array that depends on the index in this slot.
func (l *Layout) access(slot int) (_ shape, cursor int32) {
	switch last := len(l.places) - 1; {
	case slot == tuples.Fixed:
		return scalar, noCursor
	case l.isFlat:
		return full, lastCursor
	case slot == last:
		return byColumn, lastCursor
	case slot == last-1:
		return byRow, rowCursor
	}
	return scalar, outerCursor
}

// stride is the step of lastCursor from one tile to the next.
func (l *Layout) stride() int32 {
	if l.isFlat {
		return tileLanes
	}
	return tileColumns
}

func (l *Layout) add(s stretch) {
	l.stretches = append(l.stretches, s)
	if s.section == inBand {
		l.tiles += int(s.tiles)
	}
}

func flat(over tuples.Range) *Layout {
	l := &Layout{isFlat: true, places: make([][]int32, len(over))}
	for tuple := range over.All() {
		for slot, value := range tuple {
			l.places[slot] = append(l.places[slot], int32(value-over[slot].First))
		}
	}
	count := int32(len(l.places[0]))
	whole, rest := count/tileLanes, count%tileLanes
	l.add(stretch{section: beforeBand, tiles: 1, mask: math.MaxUint32})
	if whole > 0 {
		l.add(stretch{section: inBand, tiles: whole, mask: math.MaxUint32})
	}
	if rest > 0 {
		l.add(stretch{[cursorCount]int32{lastCursor: count - rest}, inBand, 1, 1<<rest - 1})
	}
	l.add(stretch{section: afterBand, tiles: 1})
	return l
}

// segment is a row of the range, with its indices counted from their First.
type segment struct{ row, first, last int32 }

func tiled(over tuples.Range) *Layout {
	l := &Layout{places: make([][]int32, len(over))}
	rowSlot, lastSlot := len(over)-2, len(over)-1
	for slot := rowSlot; slot <= lastSlot; slot++ {
		for place := range over[slot].Last - over[slot].First + 1 {
			l.places[slot] = append(l.places[slot], int32(place))
		}
	}
	var band []segment
	var outer []int
	outerPlace := int32(-1)
	for r := range over.Rows() {
		left := over[lastSlot].First
		next := segment{int32(r.Outer[rowSlot] - over[rowSlot].First), int32(r.First - left), int32(r.Last - left)}
		isNewOuter := band == nil || !slices.Equal(outer, r.Outer[:rowSlot])
		if band != nil && (isNewOuter || next.row >= band[0].row+tileRows) {
			l.addBand(outerPlace, band)
			band = band[:0]
		}
		if isNewOuter {
			outer, outerPlace = append(outer[:0], r.Outer[:rowSlot]...), outerPlace+1
			for slot, value := range outer {
				l.places[slot] = append(l.places[slot], int32(value-over[slot].First))
			}
		}
		band = append(band, next)
	}
	l.addBand(outerPlace, band)
	return l
}

func (l *Layout) addBand(outer int32, band []segment) {
	// The mask can change only beside a tile in which a segment starts or ends.
	var cuts []int32
	for _, s := range band {
		cuts = append(cuts, s.first/tileColumns, s.first/tileColumns+1, s.last/tileColumns, s.last/tileColumns+1)
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	cursors := [cursorCount]int32{outerCursor: outer, rowCursor: band[0].row}
	l.add(stretch{cursors, beforeBand, 1, math.MaxUint32})
	for k, cut := range cuts[:len(cuts)-1] {
		cursors[lastCursor] = cut * tileColumns
		if mask := maskOf(band, cut*tileColumns); mask != 0 {
			l.add(stretch{cursors, inBand, cuts[k+1] - cut, mask})
		}
	}
	l.add(stretch{cursors, afterBand, 1, 0})
}

// maskOf returns the mask of the tile that starts at a column.
func maskOf(band []segment, left int32) (mask uint32) {
	for _, s := range band {
		for column := max(s.first, left); column <= min(s.last, left+tileColumns-1); column++ {
			mask |= 1 << (tileColumns*(s.row-band[0].row) + column - left)
		}
	}
	return mask
}

// split divides the bands into parts of about equal size, each of at least so many tiles.
// Their number is a power of two, which most numbers of cores divide.
func (l *Layout) split(leastTiles int) (parts [][]stretch) {
	const mostParts = 16
	count := 1
	for count < mostParts && l.tiles >= 2*count*leastTiles {
		count *= 2
	}
	start, done := 0, 0
	for i, s := range l.stretches {
		if s.section == inBand {
			done += int(s.tiles)
		}
		if s.section == afterBand && done*count >= l.tiles*(len(parts)+1) {
			parts, start = append(parts, l.stretches[start:i+1]), i+1
		}
	}
	return parts
}
