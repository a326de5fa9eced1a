package dense

import (
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"
)

// epsilon is two roundings of a float64. The spare one covers those of the bounds themselves.
const epsilon = 0x1p-52

// Enclosure is a computed matrix that stands for a true one. In the spectral norm the true one is at most Norm,
// and at most Error away.
type Enclosure struct {
	Matrix
	Norm, Error float64
}

// Identity is exact.
func Identity(size int) Enclosure {
	m := New(size)
	for j := range m {
		m[j][j] = 1
	}
	return Enclosure{Matrix: m, Norm: 1}
}

// outward covers the few roundings in each bound.
const outward = 1 + 16*epsilon

// Times returns the product. Each of its entries is a sum whose rounding is at most size·ε times that of the
// absolute values, and so the rounding of all is at most size·ε times the product of the Frobenius norms.
func (e Enclosure) Times(ctx context.Context, other Enclosure) Enclosure {
	inherited := e.Error*other.Norm + e.Norm*other.Error + e.Error*other.Error
	rounding := float64(len(e.Matrix)+4) * epsilon * e.frobenius() * other.frobenius()
	return Enclosure{e.Mul(ctx, other.Matrix), e.Norm * other.Norm * outward, (inherited + rounding) * outward}
}

// unitaryTimes is Times for two unitary matrices, whose product needs no rounded Norm.
func (e Enclosure) unitaryTimes(ctx context.Context, other Enclosure) Enclosure {
	e.Norm, other.Norm = 1, 1
	product := e.Times(ctx, other)
	product.Norm = 1
	return product
}

// Power returns one of a unitary matrix, from the first on.
func (e Enclosure) Power(ctx context.Context, n int) Enclosure {
	if n == 1 {
		return e
	}
	half := e.Power(ctx, n/2)
	square := half.unitaryTimes(ctx, half)
	if n%2 == 0 {
		return square
	}
	return square.unitaryTimes(ctx, e)
}

// AddScaled adds a multiple of another matrix in place. The factor may be off by a few roundings.
func (e *Enclosure) AddScaled(factor float64, other Enclosure) {
	cmplxs.AddScaled(e.Entries(), complex(factor, 0), other.Entries())
	size := math.Abs(factor)
	e.Norm = (e.Norm + size*other.Norm) * outward
	e.Error += size * other.Error
	e.Error = (e.Error + epsilon*(e.frobenius()+2*size*other.frobenius())) * outward
}

// NormBound is at least the spectral norm of the true matrix.
func (e Enclosure) NormBound(ctx context.Context) float64 {
	return (e.Matrix.normBound(ctx) + e.Error) * outward
}

// Evolution returns exp(−i·time·e) for a Hermitian matrix, which it overwrites.
// It halves the time until Taylor's series leaves about the accuracy, and squares the result as often.
func (e Enclosure) Evolution(ctx context.Context, time, accuracy float64) Enclosure {
	_, halvings := math.Frexp(e.Norm * math.Abs(time))
	halvings = max(0, halvings)
	time = math.Ldexp(time, -halvings)
	cmplxs.Scale(complex(0, -time), e.Entries())
	e.Norm *= math.Abs(time) * outward
	// The time itself may be a rounded product.
	e.Error = (e.Error*math.Abs(time) + epsilon*(e.frobenius()+2*e.Norm)) * outward
	result := e.taylor(ctx, math.Ldexp(accuracy, -halvings))
	for range halvings {
		result = result.unitaryTimes(ctx, result)
	}
	return result
}

// taylor returns exp(e) for a skew-Hermitian matrix with a norm of at most 1. After Paterson and Stockmeyer
// it takes the series as one in e³, whose coefficients are quadratic in e, so three terms cost one product.
func (e Enclosure) taylor(ctx context.Context, accuracy float64) Enclosure {
	const stride, mostTerms = 3, 21 // 21! exceeds 1/ε, and 20! is still exact
	// For such a matrix, the first term that is left out bounds the rest.
	factorials, remainder := []float64{1}, e.Norm
	for k := 1.0; len(factorials)%stride > 0 || remainder > accuracy && len(factorials) < mostTerms; k++ {
		factorials = append(factorials, k*factorials[len(factorials)-1])
		remainder *= e.Norm / (k + 1) * outward
	}
	powers := []Enclosure{Identity(len(e.Matrix)), e, e.Times(ctx, e)}
	if len(factorials) > stride {
		powers = append(powers, powers[2].Times(ctx, e))
	}
	sum := Enclosure{Matrix: New(len(e.Matrix))}
	for k := len(factorials) - 1; k >= 0; k-- {
		sum.AddScaled(1/factorials[k], powers[k%stride])
		if k%stride == 0 && k > 0 {
			sum = sum.Times(ctx, powers[stride])
		}
	}
	return Enclosure{sum.Matrix, 1, (sum.Error + remainder) * outward}
}
