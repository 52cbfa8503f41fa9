// Package quietstart keeps Bubble Tea from querying the terminal as it is
// initialised, which stalls for five seconds on a terminal that does not answer.
// It makes no query where TERM is dumb.
//
// Go initialises a package as soon as its imports are, in the order of their
// paths. This one imports only os, so it comes before Bubble Tea, which waits
// for far more. A test on a pseudo-terminal guards that order.
package quietstart

import "os"

var term, wasSet = os.LookupEnv("TERM")

func init() { _ = os.Setenv("TERM", "dumb") } // at worst the query goes out

// Undo gives TERM its own value back. Call it as a package that imports Bubble Tea is initialised.
func Undo() {
	if wasSet {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
