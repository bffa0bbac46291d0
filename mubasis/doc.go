// Package mubasis is the library for one rational surface or curve: its μ-basis, its implicit
// equation, and queries on it.
//
// A surface (a1/a4, a2/a4, a3/a4) is given as four polynomials in two variables. Failures are
// *fault.Error values. All functions are safe for concurrent use.
package mubasis
