package rule

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// shapes tells the vectors of a rule from its scalars.
//
// The state and the noise are vectors, and so is whatever is computed from a vector entry by entry. Beside a cross
// product the rule is geometry: a constant or a function is then a vector too where only a vector can stand, as the
// E in v + h·q·E.
type shapes struct {
	*reading
	// isVector is by the inner name of a variable, a constant or an opaque function.
	isVector map[string]bool
	values   map[string][]*syntax.Node // of each variable
	// takesWhole says that an opaque function depends on the whole of its argument, and does not act entry by entry.
	takesWhole bool
}

func newShapes(r *reading, assignments []assignment, noise []*ring.Gen) *shapes {
	s := &shapes{reading: r, isVector: map[string]bool{}, values: map[string][]*syntax.Node{}}
	s.takesWhole = r.hasCross || r.gradients == nil
	var state []string
	for _, a := range assignments {
		for _, value := range a.values {
			value.Walk(func(n *syntax.Node) {
				if n.Kind == syntax.Name && r.isTarget[ring.Symbol(n.Name)] && s.values[n.Name] == nil {
					state = append(state, n.Name)
				}
			})
		}
		for i, target := range a.targets {
			s.values[target.Name] = append(s.values[target.Name], a.values[i])
		}
	}
	for _, name := range state {
		isPosition := rank(r.Chart().Outer(name)) == 0
		s.isVector[name] = name != contact.T.Name && (isPosition || !s.sumsNorms(name))
	}
	for _, g := range noise {
		s.isVector[g.Name] = true
	}
	for isChanging := true; isChanging; {
		isChanging = s.spread(assignments) || slices.ContainsFunc(assignments, s.promoteIn)
	}
	return s
}

// sumsNorms reports whether a variable gathers the norms of others, as that of AdaGrad-Norm does. It is then a scalar,
// unless a vector feeds it. The v of the drag |v|·v is none such.
func (s *shapes) sumsNorms(name string) bool {
	isItself := func(n *syntax.Node) bool { return n.IsName(name) }
	hasNorm, hasOwnNorm := false, false
	for _, value := range s.values[name] {
		value.Walk(func(n *syntax.Node) {
			isDot := slices.Contains(n.Ops, '.')
			isOwnSquare := isDot && len(n.Args) == 2 && isItself(n.Args[0]) && isItself(n.Args[1])
			hasNorm = hasNorm || isNorm(n) || isDot
			hasOwnNorm = hasOwnNorm || isOwnSquare || isNorm(n) && holds(n, isItself)
		})
	}
	return hasNorm && !hasOwnNorm
}

// spread makes a vector of each variable that is assigned one, and reports whether there was any.
func (s *shapes) spread(assignments []assignment) (changed bool) {
	for _, a := range assignments {
		for i, target := range a.targets {
			if !s.isVector[target.Name] && s.vector(a.values[i]) {
				s.isVector[target.Name], changed = true, true
			}
		}
	}
	return changed
}

func (s *shapes) vector(n *syntax.Node) bool {
	switch {
	case n.Kind == syntax.Name:
		return s.isVector[n.Name] || s.ListLength(n.Name) > 0
	case isCross(n), n.Kind == syntax.Tuple, n.Kind == syntax.Commutator:
		return true
	case isNorm(n), n.Name == componentCall, n.Kind == syntax.Power && s.hasCross:
		return false
	case n.Kind == syntax.Call && slices.Contains(s.gradients, n.Name):
		return len(n.Slots) > 0
	case s.isOpaque(n) && s.takesWhole:
		return s.isVector[n.Name]
	case n.Kind == syntax.Product:
		_, free := s.pairs(n)
		return free != nil
	}
	return slices.ContainsFunc(n.Args, s.vector)
}

func (s *shapes) isOpaque(n *syntax.Node) bool {
	_, isFamiliar := syntax.Familiar(n.Name)
	return n.Kind == syntax.Call && !isFamiliar && !syntax.IsElementary(n.Name) && n.Name != componentCall
}

// pairs returns, by their indices, the vectors of a product that are dotted with each other, and the other vectors.
func (s *shapes) pairs(product *syntax.Node) (dotted [][2]int, free []int) {
	hasDot := false
	for i, factor := range product.Args {
		hasDot = hasDot || product.Ops[i] == '.'
		switch {
		case !s.vector(factor):
			continue
		case hasDot && free != nil && product.Ops[i] != '/':
			dotted, free = append(dotted, [2]int{free[len(free)-1], i}), free[:len(free)-1]
		default:
			free = append(free, i)
		}
		hasDot = false
	}
	if len(free) == 0 {
		return dotted, nil
	}
	return dotted, free
}

// promoteIn makes a vector of the first scalar that stands where one belongs, and reports whether there was any.
func (s *shapes) promoteIn(a assignment) (changed bool) {
	need := func(n *syntax.Node) { changed = changed || !s.vector(n) && s.promote(n) }
	for i, value := range a.values {
		if s.isVector[a.targets[i].Name] {
			need(value)
		}
		value.Walk(func(n *syntax.Node) {
			isGradient := len(n.Slots) > 0 && slices.Contains(s.gradients, n.Name)
			if isCross(n) || isGradient || n.Kind == syntax.Sum && s.vector(n) {
				for _, operand := range n.Args {
					need(operand)
				}
			}
		})
	}
	return changed
}

// promote reports whether it has found the one name by which a scalar formula becomes a vector.
func (s *shapes) promote(n *syntax.Node) bool {
	if !s.canPromote(n) {
		return false
	}
	if n.Kind == syntax.Name || n.Kind == syntax.Call {
		s.isVector[n.Name] = true
		return true
	}
	var candidates []*syntax.Node
	for i, operand := range n.Args {
		if n.Ops[i] != '/' && s.canPromote(operand) {
			candidates = append(candidates, operand)
		}
	}
	if n.Kind == syntax.Product && len(candidates) > 1 {
		looksScalar := func(n *syntax.Node) bool { return !s.looksLikeVector(n, len(s.values)) }
		candidates = slices.DeleteFunc(candidates, looksScalar)
	}
	return (n.Kind == syntax.Sum || len(candidates) == 1) && slices.ContainsFunc(candidates, s.promote)
}

func (s *shapes) canPromote(n *syntax.Node) bool {
	switch n.Kind {
	case syntax.Name:
		if s.values[n.Name] != nil {
			return s.hasCross
		}
		return s.hasCross && s.holdsFreeName(n) && n.Name != contact.T.Name
	case syntax.Call:
		return s.isOpaque(n) && s.takesWhole && len(n.Slots) == 0 && !slices.Contains(s.gradients, n.Name)
	case syntax.Sum, syntax.Product:
		return slices.ContainsFunc(n.Args, s.canPromote)
	}
	return false
}

// looksLikeVector also looks into the values of variables, to some depth.
func (s *shapes) looksLikeVector(n *syntax.Node, depth int) bool {
	const deepest = 4
	if s.namesVector(n) {
		return true
	}
	looksSo := func(value *syntax.Node) bool { return s.looksLikeVector(value, min(depth, deepest)-1) }
	return depth > 0 && holds(n, func(n *syntax.Node) bool { return slices.ContainsFunc(s.values[n.Name], looksSo) })
}
