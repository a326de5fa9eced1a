// Package rule finds what the lines of an integrator or an optimizer really solve.
//
// A rule such as "p = p - h*f'(x); x = x + h*p" is one step of size h. Its modified equation
// z′ = f₀ + h·f₁ + … is the differential equation whose flow for the time h is that step. Derive finds it
// exactly, says what the rule preserves, and gives its modified Hamiltonian or its modified loss.
// A Tableau is a Runge–Kutta method, whose modified equation has one term for each rooted tree.
package rule
