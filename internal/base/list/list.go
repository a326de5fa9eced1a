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

// Places returns where each item stands, or the last of its places.
func Places[T comparable](items []T) map[T]int {
	places := make(map[T]int, len(items))
	for i, item := range items {
		places[item] = i
	}
	return places
}
