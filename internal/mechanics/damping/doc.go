// Package damping reads a user's own damping of an optimizer, for the run and for the export alike.
package damping
