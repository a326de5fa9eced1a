package design

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
)

// Norm names the basis in which the leading error is measured. An efficiency depends on it.
type Norm string

// The norms.
const (
	// Lyndon is the Euclidean norm in the Lyndon basis, on the terms in alphabetical order.
	Lyndon Norm = "lyndon"
	// Ostmeyer is that of Maležič and Ostmeyer, arXiv:2601.18756. It exists for two terms and the orders 2, 4, 6 and 8.
	Ostmeyer Norm = "ostmeyer"
)

// ostmeyerBases lists their commutators by degree. AAB is [A,[A,B]], and A is the outer term.
var ostmeyerBases = map[int]string{
	3: `AAB BBA`,
	5: `AAAAB ABAAB BAAAB ABBBA BABBA BBBBA`,
	7: `AAAAAAB AABAAAB ABAAAAB BAAAAAB AABABBA ABABAAB ABBAAAB BABAAAB BAABAAB ABBABBA ABABBBA BAABBBA
		BABABBA BBABAAB ABBBBBA BABBBBA BBABBBA BBBBBBA`,
	9: `AAAAAAAAB AAABAAAAB AABAAAAAB ABAAAAAAB BAAAAAAAB AAABBAAAB AABABAAAB AABAABAAB ABAABAAAB ABABAAAAB
		ABBAAAAAB BAAABAAAB BAABAAAAB BABAAAAAB AABAABBBA AABABABBA AABBABAAB ABAABABBA ABABABAAB ABABBAAAB
		ABBABAAAB ABBAABAAB BAAABABBA BAABABAAB BAABBAAAB BABABAAAB BABAABAAB BBABAAAAB AABABBBBA ABABBABBA
		ABABABBBA ABBAABBBA ABBABABBA ABBBABAAB BAABBABBA BAABABBBA BABAABBBA BABABABBA BABBABAAB BBAABABBA
		BBABABAAB BBABBAAAB ABABBBBBA ABBABBBBA ABBBABBBA BAABBBBBA BABABBBBA BABBABBBA BBABBABBA BBABABBBA
		BBBAABBBA ABBBBBBBA BABBBBBBA BBABBBBBA BBBABBBBA BBBBBBBBA`,
}

// measure turns the coordinates of a leading error into a vector whose length is its size.
type measure struct {
	basis  *lyndonBasis
	matrix *mat.Dense // nil for the identity
}

// newMeasure takes the place of the outer term among the terms. With an algebra, what vanishes there does not count.
func newMeasure(norm Norm, letters, outer, degree int, on *termAlgebra) measure {
	const mostWords = 200_000
	if math.Pow(float64(letters), float64(degree)) > mostWords {
		fault.Raisef("an error of degree %d in %d terms exceeds the limit of %d words", degree, letters, mostWords)
	}
	m := measure{basis: newLyndonBasis(words.Lyndon(letters, degree), letters)}
	var members *mat.Dense // of the norm's basis, as columns
	switch norm {
	case Lyndon, "":
	case Ostmeyer:
		members, m.matrix = m.ostmeyerMembers(letters, outer, degree), new(mat.Dense)
		fault.Check(m.matrix.Inverse(members))
	default:
		fault.Raisef("unknown norm %q%s", norm, fault.Choices(string(norm), []string{string(Lyndon), string(Ostmeyer)}))
	}
	if on == nil {
		return m
	}
	// The size is the distance to the errors that vanish on the terms.
	seen := on.conditions(degree, false).floats()
	if seen == nil {
		m.matrix = mat.NewDense(1, len(m.basis.words), nil)
	} else if members == nil {
		m.matrix = orthonormalRows(seen)
	} else {
		m.matrix = times(orthonormalRows(times(seen, members)), m.matrix)
	}
	return m
}

func (m measure) ostmeyerMembers(letters, outer, degree int) *mat.Dense {
	if letters != 2 || ostmeyerBases[degree] == "" {
		fault.Raisef("the norm ostmeyer exists for two terms and the orders 2, 4, 6 and 8")
	}
	members := mat.NewDense(len(m.basis.words), len(m.basis.words), nil)
	for i, name := range strings.Fields(ostmeyerBases[degree]) {
		var p words.Polynomial
		for _, c := range slices.Backward([]byte(name)) {
			leaf := words.Polynomial{letter(int(c-'A') ^ outer): 1}
			if p == nil {
				p = leaf
			} else {
				p = leaf.Commutator(p)
			}
		}
		members.SetCol(i, m.basis.of(p))
	}
	return members
}

func times(a, b mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Mul(a, b)
	return &product
}

// orthonormalRows returns an orthonormal basis of the span of independent rows.
func orthonormalRows(m *mat.Dense) *mat.Dense {
	var svd mat.SVD
	var v mat.Dense
	if !svd.Factorize(m, mat.SVDThinV) {
		fault.Raisef("the conditions on these terms are too ill-conditioned for the search")
	}
	svd.VTo(&v)
	return mat.DenseCopyOf(v.T())
}

// of applies the measure to each column.
func (m measure) of(coordinates *mat.Dense) *mat.Dense {
	if m.matrix == nil {
		return coordinates
	}
	return times(m.matrix, coordinates)
}
