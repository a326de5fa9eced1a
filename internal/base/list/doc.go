// Package list holds what package slices lacks.
package list
