package list

import "slices"

// Map returns the images of the members under f, in order. With no members it returns nil.
func Map[From, To any](members []From, f func(From) To) (images []To) {
	images = slices.Grow(images, len(members))
	for _, member := range members {
		images = append(images, f(member))
	}
	return images
}

// Set returns the members as the keys of a map.
func Set[T comparable](members []T) map[T]bool {
	set := make(map[T]bool, len(members))
	for _, member := range members {
		set[member] = true
	}
	return set
}
