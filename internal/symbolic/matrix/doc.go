// Package matrix is exact linear algebra on small matrices of expressions.
package matrix
