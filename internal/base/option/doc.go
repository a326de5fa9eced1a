// Package option holds the words with which a message points to an option. They speak to a Go caller,
// and the command line turns them into its flags with AsFlags.
package option
