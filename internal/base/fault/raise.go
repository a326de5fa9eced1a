package fault

import (
	"errors"
	"fmt"
)

// raised marks the panics of Raise, so that Catch lets every other one through.
type raised struct{ err error }

func (r raised) Error() string { return r.err.Error() }

// Raise abandons the computation with err. Every exported function and every
// goroutine that can reach a Raise defers Catch, so callers only see errors.
func Raise(err error) { panic(raised{err}) }

// Raisef is Raise with a formatted message.
func Raisef(format string, args ...any) { Raise(fmt.Errorf(format, args...)) }

// Check raises err unless it is nil.
func Check(err error) {
	if err != nil {
		Raise(err)
	}
}

// Must returns value, or raises err.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Catch, when deferred, stores a raised error in *err.
func Catch(err *error) { Store(recover(), err) }

// Store takes what recover has returned. It stores a raised error in *err, and lets any other panic go on.
func Store(recovered any, err *error) {
	switch r := recovered.(type) {
	case nil:
	case raised:
		*err = r.err
	default:
		panic(r)
	}
}

// Try runs f and returns what it raised.
func Try(f func()) (err error) {
	defer Catch(&err)
	f()
	return nil
}

// Raisef raises an error that marks the place.
func (p Place) Raisef(format string, args ...any) { Raise(p.Errorf(format, args...)) }

// Guard runs f, and marks this place in a raised error that has none yet.
func (p Place) Guard(f func()) {
	err := Try(f)
	if placed := new(Error); err != nil && !errors.As(err, &placed) {
		err = p.Errorf("%v", err)
	}
	Check(err)
}
