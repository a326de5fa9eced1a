// Package decimal writes the digits of long numbers quickly.
package decimal
