// Package contact is the kernel under package bracket: the contact vector field and
// the contact-Jacobi bracket, in components or in any dimension.
//
// The contact form is α = ds − p·dx − p_t dt. Time and its momentum take part like
// any other pair, which changes nothing for a function that is free of p_t.
package contact
