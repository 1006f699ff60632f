// Package eval embeds tropic in a Go program.
//
// [Compile] a script once, and [Program.Run] it from any number of goroutines with different [Vars]. Read the outcome
// with [Result.Decode], or call the script's functions with [Result.Call]. A [Session] keeps its variables from one
// input to the next.
//
// # Safety
//
// A script has no files, no clock and no source of randomness but a repeatable one, unless the host adds them. It
// cannot change the host's data, which is copied in and out. It stops soon after its context ends, stays within its
// [Limits], and cannot overflow the stack. Whatever goes wrong in it comes back as an [*Error].
//
// # Values
//
//	Go                                           script
//	float64 and the other numeric types          number
//	bool, string                                 boolean, string
//	a slice or an array of numbers               vector
//	a slice of those, or a semifield.Matrix      matrix
//	any other slice                              list
//	a struct, or a map with string keys          record; solutions and table rows decode like records
//
// A struct's exported fields appear in lower case; the tag `tropic:"name"` renames one and `tropic:"-"` hides it.
// Decoding matches names without regard to case, and sets a field that the value lacks to its zero value.
package eval
