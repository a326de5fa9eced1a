package modular

// Entry is one of a sparse matrix. Value is the number of its factor.
type Entry struct {
	Row           uint32
	Column, Value uint16
}

// AddSparse adds the matrix times src to dst. Rows have two or three entries, so a flat list
// with no branch beats compressed rows. The entries must lie within the slices: nothing checks it.
func (f Field) AddSparse(dst, src []uint64, entries []Entry, values []Factor) {
	addSparse(dst, src, entries, values, f)
}

func addSparsePortable(dst, src []uint64, entries []Entry, values []Factor, f Field) {
	for _, e := range entries {
		dst[e.Row] = f.Add(dst[e.Row], f.Mul(src[e.Column], values[e.Value]))
	}
}
