// Package limit states how large a job may be, and carries a job's memory
// budget in its context. docs/limits.md lists the figures.
package limit
