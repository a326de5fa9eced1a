// Package textfile reads text as editors and spreadsheets save it.
package textfile
