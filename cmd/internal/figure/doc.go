// Package figure draws the plots of the commands, as SVG, PNG or PDF.
package figure
