// Package python only runs the tests of the Python package beside it.
package python
