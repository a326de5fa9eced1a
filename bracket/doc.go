// Package bracket is contact mechanics on J¹(Rⁿ) with the form α = ds − p·dx: a
// Hamiltonian split into terms, its vector field, and the contact-Jacobi bracket
//
//	{A,B} = A_x·B_p − A_p·B_x + A B_s − B A_s + p·(A_s B_p − B_s A_p).
//
// Check proves or refutes an identity between brackets, for use in tests.
package bracket
