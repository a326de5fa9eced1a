// Package tuples describes the indices over which a sum runs, such as the pairs 1 ≤ i < j ≤ N, without listing them.
package tuples
