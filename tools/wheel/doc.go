// Package wheel only tests the Python package, as it is installed from its wheel.
package wheel
