// Package job is the front of the page: it runs a command line with no files but its input and its plot.
package job
