package update

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Row holds the derivatives of one variable that are not 0, by the place of the input.
type Row map[int]ring.Poly

// add adds a multiple of another row.
func (r Row) add(factor ring.Poly, other Row) {
	for j, entry := range other {
		if r[j] = r[j].Add(factor.Mul(entry)); r[j].IsZero() {
			delete(r, j)
		}
	}
}

// Tangent returns the derivatives of the new state by the state and the noise.
// At evaluates an entry where the statement stands. The entries grow from statement to statement,
// so check sees each new one, and may raise an error.
// An implicit statement y = R(y, z) has dy = (1 − R_y)⁻¹ R_z dz.
func (p *Program) Tangent(at func(statement int, entry ring.Poly) ring.Poly, check func(entry ring.Poly)) []Row {
	rows := map[*ring.Gen]Row{}
	for j, g := range slices.Concat(p.State, p.Noise) {
		rows[g] = Row{j: ring.Int(1)}
	}
	isVariable := list.Set(slices.Concat(p.Variables(), p.Noise))
	for n, s := range p.Statements {
		evaluate := func(entry ring.Poly) ring.Poly { return at(n, entry) }
		changes := make([]Row, len(s.Values))
		for i, value := range s.Values {
			changes[i] = Row{}
			for _, g := range value.Symbols() {
				if isVariable[g] {
					changes[i].add(evaluate(value.Diff(g)), rows[g])
				}
			}
		}
		if s.IsImplicit {
			changes = s.solved(changes, evaluate)
		}
		for i, target := range s.Targets {
			rows[target] = changes[i]
			for _, entry := range changes[i] {
				check(entry)
			}
		}
	}
	return list.Map(p.State, func(g *ring.Gen) Row { return rows[g] })
}

// solved multiplies the changes of an implicit statement by (1 − R_y)⁻¹.
func (s Statement) solved(changes []Row, evaluate func(ring.Poly) ring.Poly) []Row {
	byTargets := matrix.Jacobian(s.Values, s.Targets).Map(evaluate)
	inverse := matrix.Identity(len(s.Targets)).Sub(byTargets).Inverse()
	if inverse == nil {
		fault.Raisef("%s: this equation does not determine its target", s.Text)
	}
	return list.Map(inverse, func(factors []ring.Poly) Row {
		row := Row{}
		for k, factor := range factors {
			row.add(factor, changes[k])
		}
		return row
	})
}

// Read returns those of the values that the statement reads. A copy of them all for each statement of a long rule
// would take a time that grows with the square of its length.
func (s Statement) Read(values map[*ring.Gen]ring.Poly) map[*ring.Gen]ring.Poly {
	read := map[*ring.Gen]ring.Poly{}
	for _, g := range ring.AllGens(s.Values...) {
		if value, ok := values[g]; ok {
			read[g] = value
		}
	}
	return read
}
