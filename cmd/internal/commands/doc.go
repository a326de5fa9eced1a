// Package commands is the command line without the process: arguments in, result out.
// Files, the terminal and memory belong to the Front that runs it.
package commands
