package dd

// Complex is Re + i·Im.
type Complex struct{ Re, Im Number }

// OfComplex returns z.
func OfComplex(z complex128) Complex { return Complex{Of(real(z)), Of(imag(z))} }

// Rough returns the nearest complex128.
func (a Complex) Rough() complex128 { return complex(a.Re.Hi, a.Im.Hi) }

// Add returns a + b.
func (a Complex) Add(b Complex) Complex {
	if a.Im.Hi == 0 && b.Im.Hi == 0 {
		return Complex{Re: a.Re.Add(b.Re)}
	}
	return Complex{a.Re.Add(b.Re), a.Im.Add(b.Im)}
}

// Sub returns a − b.
func (a Complex) Sub(b Complex) Complex { return a.Add(b.Times(-1)) }

// Mul returns a·b.
func (a Complex) Mul(b Complex) Complex {
	if a.Im.Hi == 0 && b.Im.Hi == 0 {
		return Complex{Re: a.Re.Mul(b.Re)}
	}
	return Complex{a.Re.Mul(b.Re).Sub(a.Im.Mul(b.Im)), a.Re.Mul(b.Im).Add(a.Im.Mul(b.Re))}
}

// Times returns f·a.
func (a Complex) Times(f float64) Complex {
	if f == 1 {
		return a
	}
	return Complex{a.Re.Mul(Of(f)), a.Im.Mul(Of(f))}
}

// Over returns a/f.
func (a Complex) Over(f float64) Complex { return Complex{a.Re.Div(Of(f)), a.Im.Div(Of(f))} }
