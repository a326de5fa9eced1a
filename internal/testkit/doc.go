// Package testkit holds what the tests of several packages share: golden files, and
// seeded random input.
package testkit
