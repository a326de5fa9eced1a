// Package stability says what a method does at large steps, on a quadratic or near a state of rest.
//
// There one step is a matrix. OfScheme and OfRule find it exactly. From it follow the largest
// stable step, the best step and parameters, the modified Hamiltonian to all orders, and the
// covariance under noise. A step is stable if no eigenvalue of the matrix lies outside the unit circle.
package stability
