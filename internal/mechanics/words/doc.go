// Package words evaluates the order conditions of a scheme with numeric weights.
//
// A product of exponentials has order p just if, for each Lyndon word of up to p
// letters, its coefficient in the product is 1/n!, as in exp(A + B + …). That form needs
// no logarithm: a coefficient is a sum over the ways to cut the word into one piece for
// each stage. In A(a) B(b) A(c), which is e^(cA) e^(bB) e^(aA), the word AB has the
// coefficient c·b, and its derivatives by (a, b, c) are (0, c, b).
package words
