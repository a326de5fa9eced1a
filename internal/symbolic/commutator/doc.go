// Package commutator reads and evaluates the nested commutators that may name a stage, such as [B,[B,A]].
package commutator
