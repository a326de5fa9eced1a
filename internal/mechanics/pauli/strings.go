package pauli

import (
	"cmp"
	"encoding/binary"
	"math/bits"
)

// String is a product of Pauli matrices. A site has X if only its bit in x is set, Z if only that in z, and Y if both.
type String struct {
	x, z uint64 // the first 64 sites
	far  string // for each further site that has a matrix, in order, four bytes: site·4 + x + 2z
}

const nearSites, farBytes = 64, 4

func farLetter(far string) uint32 {
	return uint32(far[0])<<24 | uint32(far[1])<<16 | uint32(far[2])<<8 | uint32(far[3])
}

// single returns one matrix. The axes 1, 2 and 3 are X, Y and Z.
func single(site, axis int) String {
	code := uint64([]int{0, 1, 3, 2}[axis])
	if site < nearSites {
		return String{x: code & 1 << site, z: code >> 1 << site}
	}
	return String{far: string(binary.BigEndian.AppendUint32(nil, uint32(site<<2)|uint32(code)))}
}

// Letters yields each site with its axis, in order.
func (s String) Letters(yield func(site, axis int) bool) {
	axes := [4]int{0, 1, 3, 2}
	for rest := s.x | s.z; rest != 0; rest &= rest - 1 {
		if site := bits.TrailingZeros64(rest); !yield(site, axes[s.x>>site&1|s.z>>site&1<<1]) {
			return
		}
	}
	for far := s.far; far != ""; far = far[farBytes:] {
		if letter := farLetter(far); !yield(int(letter>>2), axes[letter&3]) {
			return
		}
	}
}

// Anticommutes reports whether the strings differ on an odd number of the sites that both act on.
func (s String) Anticommutes(t String) bool {
	differing := bits.OnesCount64(s.x&t.z ^ s.z&t.x)
	for a, b := s.far, t.far; a != "" && b != ""; {
		left, right := farLetter(a), farLetter(b)
		if left>>2 == right>>2 && left != right {
			differing++
		}
		if left>>2 <= right>>2 {
			a = a[farBytes:]
		}
		if left>>2 >= right>>2 {
			b = b[farBytes:]
		}
	}
	return differing%2 == 1
}

// phase returns the power of i in the product of two strings with these bits. It follows from Y = iXZ.
func phase(ax, az, bx, bz uint64) int {
	return bits.OnesCount64(ax&az) + bits.OnesCount64(bx&bz) + 2*bits.OnesCount64(az&bx) + 3*bits.OnesCount64((ax^bx)&(az^bz))
}

// times returns s·t as a power of i times a string.
func (s String) times(t String) (product String, power int) {
	product, power = String{s.x ^ t.x, s.z ^ t.z, cmp.Or(s.far, t.far)}, phase(s.x, s.z, t.x, t.z)
	if s.far == "" || t.far == "" {
		return product, power % 4
	}
	a, b, merged := s.far, t.far, make([]byte, 0, 128)
	for a != "" && b != "" {
		switch left, right := farLetter(a), farLetter(b); {
		case left>>2 < right>>2:
			merged, a = append(merged, a[:farBytes]...), a[farBytes:]
		case left>>2 > right>>2:
			merged, b = append(merged, b[:farBytes]...), b[farBytes:]
		default:
			power += phase(uint64(left&1), uint64(left>>1&1), uint64(right&1), uint64(right>>1&1))
			if left != right {
				merged = binary.BigEndian.AppendUint32(merged, left^right&3)
			}
			a, b = a[farBytes:], b[farBytes:]
		}
	}
	product.far = string(append(append(merged, a...), b...))
	return product, power % 4
}

// IsIdentity reports whether the string acts on no site.
func (s String) IsIdentity() bool { return s == String{} }
