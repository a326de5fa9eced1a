package pauli

import (
	"cmp"
	"encoding/binary"
	"math/bits"

	"github.com/bchcalc/bchcalc/internal/geometry/structure"
)

// String is a product of Pauli matrices. A site has X if only its bit in x is set, Z if only that in z, and Y if both.
//
// It is the numerical twin of a monomial of structure.Pauli. A bound takes millions of brackets, and on bit masks
// each is two to three times faster than on monomials with exact coefficients; BenchmarkBracket measures it.
type String struct {
	x, z uint64 // the first 64 sites
	far  string // a farLetter for each further site that has a matrix, in order
}

const nearSites, farBytes = 64, 4

// The two bits x + 2z of an axis, and the axis of two bits.
var (
	bitsOfAxis = [4]uint64{structure.AxisX: 0b01, structure.AxisY: 0b11, structure.AxisZ: 0b10}
	axisOfBits = [4]int{0b01: structure.AxisX, 0b11: structure.AxisY, 0b10: structure.AxisZ}
)

// farLetter is a matrix beyond the masks: site·4 + x + 2z.
type farLetter uint32

func firstLetter(far string) farLetter {
	return farLetter(far[0])<<24 | farLetter(far[1])<<16 | farLetter(far[2])<<8 | farLetter(far[3])
}

func newFarLetter(site int, xz uint64) farLetter { return farLetter(site<<2) | farLetter(xz) }

func (l farLetter) site() int  { return int(l >> 2) }
func (l farLetter) xz() uint64 { return uint64(l & 0b11) }
func (l farLetter) x() uint64  { return uint64(l & 1) }
func (l farLetter) z() uint64  { return uint64(l >> 1 & 1) }

func (l farLetter) appendTo(far []byte) []byte { return binary.BigEndian.AppendUint32(far, uint32(l)) }

// single returns one matrix.
func single(site, axis int) String {
	xz := bitsOfAxis[axis]
	if site < nearSites {
		return String{x: (xz & 1) << site, z: (xz >> 1) << site}
	}
	return String{far: string(newFarLetter(site, xz).appendTo(nil))}
}

// Letters yields each site with its axis, in order.
func (s String) Letters(yield func(site, axis int) bool) {
	for rest := s.x | s.z; rest != 0; rest &= rest - 1 {
		site := bits.TrailingZeros64(rest)
		x, z := s.x>>site&1, s.z>>site&1
		if !yield(site, axisOfBits[x+2*z]) {
			return
		}
	}
	for far := s.far; far != ""; far = far[farBytes:] {
		letter := firstLetter(far)
		if !yield(letter.site(), axisOfBits[letter.xz()]) {
			return
		}
	}
}

// Anticommutes reports whether the strings differ on an odd number of the sites that both act on.
func (s String) Anticommutes(t String) bool {
	differing := s.nearDifferences(&t)
	for a, b := s.far, t.far; a != "" && b != ""; {
		left, right := firstLetter(a), firstLetter(b)
		if left.site() == right.site() && left != right {
			differing++
		}
		if left.site() <= right.site() {
			a = a[farBytes:]
		}
		if left.site() >= right.site() {
			b = b[farBytes:]
		}
	}
	return differing%2 == 1
}

// nearDifferences counts the sites in the masks on which both strings act, with different matrices.
func (s *String) nearDifferences(t *String) int { return bits.OnesCount64(s.x&t.z ^ s.z&t.x) }

// phase returns the power of i in the product of two strings with these bits.
// Since Y = iXZ, a string is i^|x∧z|·XˣZᶻ, and each Z that passes an X gives i².
func phase(ax, az, bx, bz uint64) int {
	ysOfFactors := bits.OnesCount64(ax&az) + bits.OnesCount64(bx&bz)
	passings := bits.OnesCount64(az & bx)
	ysOfProduct := bits.OnesCount64((ax ^ bx) & (az ^ bz))
	return ysOfFactors + 2*passings + 3*ysOfProduct // i³ undoes i
}

// times returns s·t as a power of i times a string.
func (s String) times(t String) (product String, power int) {
	product = String{x: s.x ^ t.x, z: s.z ^ t.z, far: cmp.Or(s.far, t.far)}
	power = phase(s.x, s.z, t.x, t.z)
	if s.far == "" || t.far == "" {
		return product, power % 4
	}
	const usualLetters = 32 // so many are merged on the stack
	a, b, merged := s.far, t.far, make([]byte, 0, usualLetters*farBytes)
	for a != "" && b != "" {
		left, right := firstLetter(a), firstLetter(b)
		switch {
		case left.site() < right.site():
			merged, a = append(merged, a[:farBytes]...), a[farBytes:]
		case left.site() > right.site():
			merged, b = append(merged, b[:farBytes]...), b[farBytes:]
		default:
			power += phase(left.x(), left.z(), right.x(), right.z())
			if left != right {
				merged = newFarLetter(left.site(), left.xz()^right.xz()).appendTo(merged)
			}
			a, b = a[farBytes:], b[farBytes:]
		}
	}
	merged = append(merged, a...) // at most one of the two is left
	merged = append(merged, b...)
	product.far = string(merged)
	return product, power % 4
}

// IsIdentity reports whether the string acts on no site.
func (s String) IsIdentity() bool { return s == String{} }
