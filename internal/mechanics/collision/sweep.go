package collision

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// rounding is the part of its coordinates by which a body may be off its line after millions of steps.
const rounding = 0x1p-40

// shadow is what a body covers during a drift: an interval along the line
// of the sweep, and one, given by its middle and radius, across that.
type shadow struct {
	low, high      float64
	middle, radius float64
	body           int
}

// sweep finds the pairs that come close in a drift without trying all: only those whose shadows are close can be.
type sweep struct {
	*Bodies
	// along and across are unit vectors in no special direction, so that a plane of a lattice has many shadows.
	along, across []float64
	shadows       []shadow
	// slack is the rounding error that the position of each body may have gathered.
	slack []float64
}

func newSweep(b *Bodies) sweep {
	s := sweep{Bodies: b, shadows: make([]shadow, b.Count), slack: make([]float64, b.Count)}
	for axis := range b.Width {
		s.along, s.across = append(s.along, generic(axis)), append(s.across, generic(axis)*float64(1-axis%2*2))
	}
	floats.Scale(1/floats.Norm(s.along, 2), s.along)
	floats.Scale(1/floats.Norm(s.across, 2), s.across)
	for i := range s.shadows {
		s.shadows[i].body = i
	}
	return s
}

func (s *sweep) cast(from, to []float64) {
	for i := range s.shadows {
		shade := &s.shadows[i]
		start, end := s.point(from, shade.body), s.point(to, shade.body)
		var along, alongRadius, across, acrossRadius, extent float64
		for axis := range start {
			middle, half := (end[axis]+start[axis])/2, (end[axis]-start[axis])/2
			along, alongRadius = along+s.along[axis]*middle, alongRadius+s.along[axis]*half
			across, acrossRadius = across+s.across[axis]*middle, acrossRadius+s.across[axis]*half
			extent += math.Abs(middle) + math.Abs(half)
		}
		slack := max(s.slack[shade.body], rounding*extent)
		s.slack[shade.body], alongRadius = slack, math.Abs(alongRadius)+slack
		shade.low, shade.high = along-alongRadius, along+alongRadius
		shade.middle, shade.radius = across, math.Abs(acrossRadius)+slack
	}
}

// sort inserts each shadow in its place, which is quick since the last order is nearly right.
// Where it is not, a general sort takes over.
func (s *sweep) sort() {
	const movesPerBody = 32
	moves := 0
	for i := 1; i < s.Count; i++ {
		if s.shadows[i-1].low <= s.shadows[i].low {
			continue
		}
		j, next := i, s.shadows[i]
		for ; j > 0 && s.shadows[j-1].low > next.low; j-- {
			s.shadows[j] = s.shadows[j-1]
		}
		s.shadows[j] = next
		moves += i - j
		if moves > movesPerBody*s.Count {
			slices.SortFunc(s.shadows, func(a, b shadow) int { return cmp.Compare(a.low, b.low) })
			return
		}
	}
}

// pairs returns the closest pair at the end of a drift whose shadows are cast. It calls visit for each pair
// that may have met, and for sharp passes nearby, until visit returns false.
func (s *sweep) pairs(from, to []float64, visit func(pair) bool) (closest pair, least float64) {
	s.sort()
	least = math.Inf(1)
	for i := range s.shadows {
		one, later := &s.shadows[i], s.shadows[i+1:]
		for j := range later {
			other := &later[j]
			if other.low > one.high+least {
				break
			}
			if math.Abs(other.middle-one.middle) > one.radius+other.radius+least {
				continue
			}
			p := pair{min(one.body, other.body), max(one.body, other.body)}
			distance2, travel2 := s.squares(from, to, p)
			if distance2 < least*least {
				closest, least = p, math.Sqrt(distance2)
			}
			if distance2 <= sharpReach*sharpReach*travel2 && !visit(p) {
				return closest, least
			}
		}
	}
	return closest, least
}

// squares returns those of the distance of two bodies after a drift, and of their travel relative to each other.
func (b *Bodies) squares(from, to []float64, p pair) (distance2, travel2 float64) {
	for axis := range b.Width {
		i, j := p.first*b.Width+axis, p.second*b.Width+axis
		gap := to[i] - to[j]
		travel := gap - (from[i] - from[j])
		distance2, travel2 = distance2+gap*gap, travel2+travel*travel
	}
	return distance2, travel2
}

// sharpReach is the most that a pair can be apart after a sharp pass, in units of its travel.
const sharpReach = 1 + sharpMiss

// sharpMiss is the least distance, in units of its travel, below which a pair's pass counts as sharp.
const sharpMiss = 2

// pass is the straight path of one body as the other of a pair sees it.
type pass struct {
	pair
	// travel is the length of the path. The pair is nearest, at the distance miss, after the part when of it.
	travel, miss, when float64
}

func (b *Bodies) pass(from, to []float64, p pair) pass {
	gap := func(x []float64, axis int) float64 {
		if p.second == origin {
			return x[p.first*b.Width+axis]
		}
		return x[p.first*b.Width+axis] - x[p.second*b.Width+axis]
	}
	var travel2, approach, when, miss2 float64
	for axis := range b.Width {
		travel := gap(to, axis) - gap(from, axis)
		travel2, approach = travel2+travel*travel, approach-travel*gap(from, axis)
	}
	if approach > 0 {
		when = min(1, approach/travel2)
	}
	for axis := range b.Width {
		miss := (1-when)*gap(from, axis) + when*gap(to, axis)
		miss2 += miss * miss
	}
	return pass{p, math.Sqrt(travel2), math.Sqrt(miss2), when}
}

// isHit reports whether a pair meets to within rounding. A tight orbit far from the origin
// can be as small as the slack, but then its steps are smaller still.
func (s *sweep) isHit(p pass) bool {
	const smallPartOfTravel = 1.0 / 16
	slack := s.slack[p.first]
	if p.second != origin {
		slack += s.slack[p.second]
	}
	return p.miss <= min(slack, smallPartOfTravel*p.travel)
}
