// Package product evaluates chosen word coefficients of a product of exponentials, with their
// derivatives by the weights, as steps of a tape. They are the inner loop of the search for schemes.
//
// A factor with the weight a holds each word that it can make with a coefficient c·aᵉ. So the
// coefficient of a word in the first i factors follows from those of its prefixes in the first
// i − 1, and likewise for suffixes. The derivative by factor i is the sum, over the pieces of
// the word, of prefix · c·e·aᵉ⁻¹ · suffix.
package product
