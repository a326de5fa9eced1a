package work

import (
	"context"
	"slices"
)

// Sorted sorts on all cores. It uses the list up.
func Sorted[T any](ctx context.Context, list []T, compare func(a, b T) int) []T {
	runs := slices.Collect(slices.Chunk(list, len(list)/Workers()+1))
	Each(ctx, len(runs), func(_, i int) { slices.SortFunc(runs[i], compare) })
	for len(runs) > 1 {
		runs = append(runs[2:], Merge(runs[0], runs[1], compare))
	}
	if len(runs) == 0 {
		return nil
	}
	return runs[0]
}

// Merge joins two sorted lists into a new one.
func Merge[T any](a, b []T, compare func(a, b T) int) []T {
	merged := make([]T, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if compare(a[0], b[0]) <= 0 {
			merged, a = append(merged, a[0]), a[1:]
		} else {
			merged, b = append(merged, b[0]), b[1:]
		}
	}
	return append(append(merged, a...), b...)
}
