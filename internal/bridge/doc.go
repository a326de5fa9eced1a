// Package bridge opens the expressions of package algebra for the other public packages.
// Their content is unexported so that no kernel shows in the API.
package bridge
