// Package improve lets the modified Hamiltonian of a splitting cancel the error that it describes.
//
// At each power of h the error is a sum of brackets of the terms. It is cut into three parts. One is {H, χ}, which a
// change of coordinates by the flow of χ removes: the processor. One fits into a term without spoiling its closed
// flow, as |∇f|² fits into f. The rest gets stages of its own. The processor, and each bracket that has no closed
// flow, is made as a product of the scheme's own flows, so the result is one more scheme.
package improve
