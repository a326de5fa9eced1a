// Package lanes adds up a formula over a range of tuples in float64, 32 tuples at a time.
//
// A [Layout] covers the range with tiles of 8 rows and 4 columns, where a row is a value of the last index but one,
// and a column is a value of the last. For i < j among 14 bodies, with · for a lane that is masked out:
//
//	j =    2345 6789 0123 4
//	i = 1  #### #### #### #···
//	    2  ·### #### #### #···
//	    …                          a band of 8 rows, in 4 tiles
//	    8  ···· ···# #### #···
//
// So a tile reads 8 consecutive values that depend on i and 4 that depend on j, and gathers nothing.
// A range that would leave tiles half empty is laid out flat instead, with a lane for each tuple.
//
// A [Graph] holds the formula. A [Runner] compiles it for a machine with one accumulator of 32 lanes, which are
// eight AVX2 registers, so a value goes to memory only if it is needed later. What is constant along the rows
// is computed once for each band. A [Radial] adds fixed kernels for distances and forces.
//
// The bands are divided into parts by their sizes alone, and the parts are added in order.
// Results are therefore the same to the last bit on any number of cores.
package lanes
