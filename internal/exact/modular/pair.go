package modular

// Pair holds residues modulo two primes side by side, so that one vector instruction adds both.
type Pair [2]uint64

// Addition adds one pair of a list to another.
// It holds twice their places, as the processor scales an index by 8 at most.
type Addition struct{ to, from uint16 }

// NewAddition returns values[to] += values[from], for places below 2^15.
func NewAddition(to, from int) Addition { return Addition{uint16(2 * to), uint16(2 * from)} }

// Places returns what NewAddition was given.
func (a Addition) Places() (to, from int) { return int(a.to / 2), int(a.from / 2) }

// PairField is arithmetic on pairs.
type PairField [2]Field

// AddTo adds src to dst.
func (f PairField) AddTo(dst, src []Pair) { addTo(dst[:len(src)], src, &Pair{f[0].P, f[1].P}) }

// AddListed carries out the additions in order. Their places must lie within values: nothing checks it.
func (f PairField) AddListed(values []Pair, additions []Addition) {
	addListed(values, additions, &Pair{f[0].P, f[1].P})
}

func (a *Pair) add(b, primes *Pair) {
	a[0] = Field{P: primes[0]}.Add(a[0], b[0])
	a[1] = Field{P: primes[1]}.Add(a[1], b[1])
}

func addToPortable(dst, src []Pair, primes *Pair) {
	for i := range src {
		dst[i].add(&src[i], primes)
	}
}

func addListedPortable(values []Pair, additions []Addition, primes *Pair) {
	for _, a := range additions {
		to, from := a.Places()
		values[to].add(&values[from], primes)
	}
}
